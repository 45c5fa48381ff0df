// Reads the exports of the entry points, with their doc comments, into plain data: the `Topic`s of
// src/repl/help.ts.
import { relative } from 'node:path';
import ts from 'typescript';

const FORMAT =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope |
  ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType;
/** A longer signature gets a line for each parameter. */
const WIDEST_SIGNATURE = 92;

const pathOf = (node) => relative('.', node.getSourceFile().fileName).replaceAll('\\', '/');
const isOurs = (symbol) => /^(graph|nodes|src)\//.test(pathOf(symbol.declarations[0]));
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const textOf = (parts) => ts.displayPartsToString(parts).replace(/\{@link (\S+?)\s*\}/g, '`$1`');

function isPublic(symbol) {
  const [declaration] = symbol.declarations ?? [];
  return (
    declaration !== undefined &&
    isOurs(symbol) &&
    !/^(#|__[@#])/.test(symbol.name) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
    !symbol.getJsDocTags().some((tag) => tag.name === 'internal')
  );
}

class Extractor {
  constructor(program) {
    this.checker = program.getTypeChecker();
    /** Our own named types that the topics so far mention. */
    this.mentioned = new Set();
  }

  resolve(symbol) {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  noteTypesIn(node) {
    if (ts.isTypeReferenceNode(node)) {
      const symbol = this.resolve(this.checker.getSymbolAtLocation(node.typeName));
      const isNamed = symbol.flags & ts.SymbolFlags.Type & ~ts.SymbolFlags.TypeParameter;
      if (isNamed && isOurs(symbol)) this.mentioned.add(symbol);
    }
    ts.forEachChild(node, (child) => this.noteTypesIn(child));
  }

  /** A type as its author wrote it, unless a type argument has since been filled in. */
  spell(type, written) {
    if (written) this.noteTypesIn(written);
    const bare = (whole) => this.checker.getNonNullableType(whole);
    if (written && bare(this.checker.getTypeFromTypeNode(written)) === bare(type)) {
      return oneLine(written.getText().replace(/\/\*[^]*?\*\//g, ''))
        .replace(/[,;] ([\])}])/g, (_, end) => (end === '}' ? ' }' : end))
        .replace(/([[(]) | ([\])])/g, '$1$2');
    }
    return this.checker.typeToString(type, undefined, FORMAT).replace(/ \| undefined$/, '');
  }

  parameter(symbol) {
    const { name, type, initializer, questionToken, dotDotDotToken } = symbol.valueDeclaration;
    const label = (dotDotDotToken ? '...' : '') + (ts.isIdentifier(name) ? name.text : 'options');
    const spelt = this.spell(this.checker.getTypeOfSymbol(symbol), type);
    const fallback = initializer?.getText();
    if (/^(-?[\d.]+|Infinity|true|false|'.*')$/.test(fallback ?? '')) {
      return type ? `${label}: ${spelt} = ${fallback}` : `${label} = ${fallback}`;
    }
    return `${label}${questionToken || initializer ? '?' : ''}: ${spelt}`;
  }

  signature(name, signature) {
    const parameters = signature.parameters.map((parameter) => this.parameter(parameter));
    const result = name.startsWith('new ')
      ? ''
      : `: ${this.spell(signature.getReturnType(), signature.declaration.type)}`;
    const line = `${name}(${parameters.join(', ')})${result}`;
    if (line.length <= WIDEST_SIGNATURE) return line;
    return `${name}(\n${parameters.map((parameter) => `  ${parameter},\n`).join('')})${result}`;
  }

  /** A property or a method, as a row of a table. */
  member(symbol) {
    const type = this.checker.getTypeOfSymbol(symbol);
    const name = symbol.name + (symbol.flags & ts.SymbolFlags.Optional ? '?' : '');
    const [call] = type.getCallSignatures();
    const isMethod = call && !(symbol.flags & ts.SymbolFlags.Optional);
    return {
      name: isMethod
        ? oneLine(this.signature(name, call)).replace('( ', '(').replace(', )', ')')
        : `${name}: ${this.spell(type, symbol.declarations[0].type)}`,
      text: oneLine(textOf(symbol.getDocumentationComment(this.checker))),
    };
  }

  /** The rows of a call's last parameter, if that is an object of options. */
  options(signature) {
    const last = signature?.parameters.at(-1);
    if (!last || !/^(options|__\d+)$/.test(last.name)) return [];
    const type = this.checker.getNonNullableType(this.checker.getTypeOfSymbol(last));
    this.mentioned.delete(type.aliasSymbol ?? type.symbol);
    return type.getProperties().map((option) => this.member(option));
  }

  topic(symbol, methods) {
    const { checker } = this;
    const { name, flags } = symbol;
    const [declaration] = symbol.declarations;
    const isValue = Boolean(flags & ts.SymbolFlags.Value);
    const value = checker.getTypeOfSymbol(symbol);
    const instance = flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : value;
    const calls = isValue ? value.getCallSignatures() : [];
    const constructors = (methods && isValue ? value.getConstructSignatures() : []).filter(
      (each) => each.declaration && !each.getJsDocTags().some((tag) => tag.name === 'internal'),
    );
    const hasMembers = calls.length === 0 && instance.flags & ts.TypeFlags.Object;
    const members = (hasMembers ? instance.getProperties() : []).filter(
      // The methods of a signal have topics of their own, and a subclass does not repeat them.
      (member) =>
        isPublic(member) &&
        (!(flags & ts.SymbolFlags.Class) || symbol.members.has(member.escapedName)),
    );

    const signatures = [
      ...calls.map((call) => this.signature(name, call)),
      ...constructors.map((call) => this.signature(`new ${name}`, call)),
    ];
    if (ts.isTypeAliasDeclaration(declaration) && members.length === 0) {
      const variables = declaration.typeParameters?.map((each) => each.name.text).join(', ');
      const head = variables ? `${name}<${variables}>` : name;
      signatures.push(`type ${head} = ${this.spell(instance, declaration.type)}`);
    }
    if (name !== 'Signal' && flags & ts.SymbolFlags.Class && instance.getProperty('pipe')) {
      signatures.push(`class ${name} extends Signal`);
    }

    const tags = [symbol, ...constructors].flatMap((each) => each.getJsDocTags(checker));
    const tagged = (kind) => [
      ...new Set(tags.filter((tag) => tag.name === kind).map((tag) => textOf(tag.text))),
    ];
    return {
      name,
      source: pathOf(declaration),
      signatures,
      isMethod: calls.length > 0 && Boolean(methods?.has(name)),
      text: [
        textOf(symbol.getDocumentationComment(checker)),
        ...tagged('returns').map((text) => `Returns: ${text}`),
        ...tagged('throws').map((text) => `Throws: ${text}`),
      ].join('\n\n'),
      parameters: tagged('param').map((line) => {
        const [, label, text] = /^(\S+) ?(.*)$/.exec(oneLine(line));
        return { name: label, text };
      }),
      options: this.options([...calls, ...constructors].at(-1)),
      members: members.map((member) => this.member(member)),
      example: tagged('example').join('\n'),
    };
  }
}

/**
 * @param {Record<string, string>} entries The file of each entry point, by its name.
 * @returns A topic for each exported value, with its `entry`, and one for each type they mention.
 */
export function extractTopics(entries) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(Object.values(entries), options);
  const extractor = new Extractor(program);
  const { checker, mentioned } = extractor;

  const exported = new Map();
  for (const [entry, file] of Object.entries(entries)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const alias of checker.getExportsOfModule(module)) {
      const symbol = extractor.resolve(alias);
      const isTypeOnly = alias.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
      if (isTypeOnly || !(symbol.flags & ts.SymbolFlags.Value)) mentioned.add(symbol);
      else if (!exported.has(symbol)) exported.set(symbol, entry);
    }
  }
  const signal = [...exported.keys()].find(({ name }) => name === 'Signal');
  const methods = checker.getDeclaredTypeOfSymbol(signal).getProperties();
  const methodNames = new Set(methods.map(({ name }) => name));

  const topics = [...exported].map(([symbol, entry]) => ({
    entry,
    ...extractor.topic(symbol, methodNames),
  }));
  // The set grows as it is walked, since one type mentions another.
  for (const symbol of mentioned) if (!exported.has(symbol)) topics.push(extractor.topic(symbol));
  return topics.sort((a, b) => a.name.localeCompare(b.name, 'en'));
}
