// The package ships no types. `RenderedBuffer` describes its instances to our users.
declare module 'audio-buffer' {
  const AudioBuffer: new (options: {
    length: number;
    numberOfChannels: number;
    sampleRate: number;
  }) => unknown;
  export default AudioBuffer;
}
