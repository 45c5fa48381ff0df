// Turns what was typed into a script whose definitions are properties of the global object, so that
// each can be typed again, and a definition that throws leaves the old one in place.
import { parse, type ImportDeclaration, type Node, type Pattern, type Program } from 'acorn';

/** The input is fine so far, and needs more lines. */
export class Unfinished extends SyntaxError {}

interface Rewritten {
  /**
   * An expression for an async function of `load`, which imports. It resolves to `[value]`, or to
   * nothing.
   */
  readonly script: string;
  readonly defines: readonly string[];
}

type Statement = Program['body'][number];

function parseScript(code: string): Program {
  return parse(code, {
    ecmaVersion: 'latest',
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
  });
}

async function withoutTypes(code: string): Promise<string> {
  const { transform, stop } = await import('esbuild');
  const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true } };
  try {
    return (await transform(code, { loader: 'ts', tsconfigRaw, logLevel: 'silent' })).code;
  } catch (failure) {
    const text = (failure as { errors?: { text: string }[] }).errors?.[0]?.text;
    if (text === undefined) throw failure;
    throw /end of file|Expected "\*\/"/.test(text) ? new Unfinished(text) : new SyntaxError(text);
  } finally {
    // Its process would not survive a Ctrl-C.
    await stop();
  }
}

/** JavaScript, or else TypeScript. As at any prompt, `{ a: 1 }` is an object and no block. */
async function read(input: string): Promise<[code: string, program: Program]> {
  const isBraced = /^\s*\{[^]*\}\s*$/.test(input);
  for (const code of isBraced ? [`(${input})`, input] : [input]) {
    try {
      return [code, parseScript(code)];
    } catch (error) {
      const { pos, message } = error as SyntaxError & { pos: number };
      const isCutShort = pos >= code.trimEnd().length || /^Unterminated template/.test(message);
      if (code === input && isCutShort) throw new Unfinished(message);
    }
  }
  const code = await withoutTypes(input);
  return [code, parseScript(code)];
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn('value' in part ? part.value : part));
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

/** @throws A `SyntaxError`, which is `Unfinished` if more lines could mend it. */
export async function rewrite(input: string): Promise<Rewritten> {
  const [code, { body }] = await read(input);
  const text = ({ start, end }: Node): string => code.slice(start, end);
  const defines: string[] = [];
  const hoisted: string[] = [];

  function importing({ specifiers, source }: ImportDeclaration): string {
    const assignments = specifiers.map((specifier) => {
      defines.push(specifier.local.name);
      const { type, local } = specifier;
      if (type === 'ImportNamespaceSpecifier') return `${local.name} = $module;`;
      const key = type === 'ImportSpecifier' ? text(specifier.imported) : 'default';
      return `({ ${key}: ${local.name} } = $module);`;
    });
    return `{ const $module = await $load(${text(source)}); ${assignments.join(' ')} }`;
  }

  function convert(statement: Statement): string {
    const giving = (value: Node): string =>
      statement === body.at(-1) ? `return [(${text(value)})];` : `(${text(value)});`;
    switch (statement.type) {
      case 'VariableDeclaration':
        defines.push(...statement.declarations.flatMap(({ id }) => namesIn(id)));
        return statement.declarations
          .map((each) => `(${text(each)}${each.init ? '' : ' = undefined'});`)
          .join('');
      case 'FunctionDeclaration':
      case 'ClassDeclaration': {
        defines.push(statement.id.name);
        const assignment = `${statement.id.name} = ${text(statement)};`;
        if (statement.type === 'ClassDeclaration') return assignment;
        hoisted.push(assignment);
        return '';
      }
      case 'ImportDeclaration':
        return importing(statement);
      // So that a patch can be pasted in.
      case 'ExportNamedDeclaration':
        return statement.declaration ? convert(statement.declaration) : '';
      case 'ExportDefaultDeclaration':
        return giving(statement.declaration);
      case 'ExpressionStatement':
        return giving(statement.expression);
      default:
        return `${text(statement)};`;
    }
  }

  const statements = body.map(convert);
  return { script: `(async ($load) => {${[...hoisted, ...statements].join('\n')}\n})`, defines };
}
