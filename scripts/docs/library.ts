/** The page of the library, from the exports of `src/index.ts` and their doc comments. */
import type { Node, ParameterDeclaration } from "typescript/ast";
import * as is from "typescript/ast/is";
import { ModifierFlags, SignatureKind, SymbolFlags } from "typescript/sync";
import type { Declarations, Declared } from "./declarations.js";

const nodeOf = (symbol: Declared): Node | undefined => (symbol.valueDeclaration ?? symbol.declarations[0])?.resolve();

const textOf = (node: Node): string =>
  node
    .getText()
    .replace(/\breadonly |\bReadonly<(Record<[^<>]*(?:<\w+>)?>)>/g, "$1")
    .replace(/\s+/g, " ")
    .replace(/^\| /, "");

function parameterOf({ name, dotDotDotToken, questionToken, initializer }: ParameterDeclaration): string {
  const shown = is.isIdentifier(name) ? name.text : "options";
  return `${dotDotDotToken ? "..." : ""}${shown}${questionToken || initializer ? "?" : ""}`;
}

class LibraryPage {
  readonly #declarations: Declarations;

  constructor(declarations: Declarations) {
    this.#declarations = declarations;
  }

  sectionOf(name: string, symbol: Declared): string[] {
    const members = this.#membersOf(symbol).map((member) => ({
      title: `\`${this.#titleOf(member.name, member)}\``,
      doc: this.#declarations.docOf(member),
    }));
    const bare = members.filter(({ doc }) => !doc).map(({ title }) => title);
    const listed = members.filter(({ doc }) => doc).map(({ title, doc }) => `- ${title}: ${doc}`);
    return [
      `## ${symbol.flags & SymbolFlags.Function ? this.#titleOf(name, symbol) : name}`,
      [this.#definitionOf(symbol), this.#declarations.docOf(symbol)].filter(Boolean).join(" "),
      [...listed, ...(bare.length > 0 ? [`- ${bare.join(", ")}`] : [])].join("\n"),
    ];
  }

  /** A function with the names of its parameters, or a property with its type. */
  #titleOf(name: string, symbol: Declared): string {
    const node = nodeOf(symbol);
    if (node && is.isPropertySignatureDeclaration(node) && node.type) {
      return `${name}${symbol.flags & SymbolFlags.Optional ? "?" : ""}: ${textOf(node.type)}`;
    }
    const { checker } = this.#declarations;
    const [signature] = checker.getSignaturesOfType(checker.getTypeOfSymbol(symbol), SignatureKind.Call);
    const declared = signature?.declaration?.resolve();
    const parameters = declared && "parameters" in declared && (declared.parameters as ParameterDeclaration[]);
    return parameters ? `${name}(${parameters.map(parameterOf).join(", ")})` : name;
  }

  /** What an alias stands for, or what an interface adds to. */
  #definitionOf(symbol: Declared): string {
    const node = nodeOf(symbol);
    if (node && is.isTypeAliasDeclaration(node)) return `\`${textOf(node.type)}\`.`;
    const bases = node && is.isInterfaceDeclaration(node) ? node.heritageClauses?.[0]?.types : undefined;
    return bases ? `Extends \`${bases.map(textOf).join(", ")}\`.` : "";
  }

  /** The public members that it declares itself. A value that shares its name with a type adds its own to that type's. */
  #membersOf(symbol: Declared): Declared[] {
    const declarations = this.#declarations;
    const { checker } = declarations;
    const isValue = Boolean(symbol.flags & (SymbolFlags.Variable | SymbolFlags.Class));
    const hasInstances =
      symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface) || (isValue && symbol.flags & SymbolFlags.Type);
    const members = [
      ...(isValue ? declarations.propertiesOf(symbol) : []),
      ...(hasInstances ? checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)) : []),
    ];
    return members.filter((member) => {
      const node = nodeOf(member);
      if (!node || member.name.startsWith("#") || node.getSourceFile().fileName.includes("node_modules")) return false;
      if (symbol.flags & SymbolFlags.Interface && node.parent !== nodeOf(symbol)) return false;
      if ("modifierFlags" in node && (node.modifierFlags as ModifierFlags) & ModifierFlags.Private) return false;
      return !checker.getJsDocTagsOfSymbol(member).some(({ name }) => name === "internal");
    });
  }
}

export function libraryPage(declarations: Declarations): string[] {
  const page = new LibraryPage(declarations);
  const exports = [...declarations.exportsOf("src/index.ts")].sort(([a], [b]) => a.localeCompare(b, "en"));
  return [
    "# The library",
    "What `moonrack` exports. [Embedding](../guides/embedding.md) shows it in use.",
    ...exports.flatMap(([name, symbol]) => page.sectionOf(name, symbol)),
  ];
}
