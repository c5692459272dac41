/** Reads declarations and their doc comments, through the compiler. */
import { API, type Checker, type Symbol as Declared, SymbolFlags } from "typescript/sync";
import { packagePath } from "../../src/node/paths.js";

export type { Declared };

export class Declarations {
  readonly checker: Checker;
  readonly #api = new API({ cwd: packagePath() });
  readonly #project;

  constructor() {
    const config = packagePath("tsconfig.types.json");
    const project = this.#api.createSnapshot({ openProjects: [config] }).getConfiguredProject(config);
    if (!project) throw new Error(`The compiler could not open ${config}.`);
    this.#project = project;
    this.checker = project.checker;
  }

  /** What a module exports, by the name that importers use. */
  exportsOf(file: string): Map<string, Declared> {
    const source = this.#project.program.getSourceFile(packagePath(file));
    const module = source && this.checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is not a module of the library.`);
    const original = (symbol: Declared): Declared =>
      symbol.flags & SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return new Map(this.checker.getExportsOfModule(module).map((symbol) => [symbol.name, original(symbol)]));
  }

  exported(file: string, name: string): Declared {
    const symbol = this.exportsOf(file).get(name);
    if (!symbol) throw new Error(`${file} does not export ${name}.`);
    return symbol;
  }

  /** The properties of a value. */
  propertiesOf(symbol: Declared): readonly Declared[] {
    return this.checker.getPropertiesOfType(this.checker.getTypeOfSymbol(symbol));
  }

  /** Its doc comment, on one line. */
  docOf(symbol: Declared): string {
    return this.checker.getDocumentationCommentOfSymbol(symbol).replace(/\s+/g, " ").trim();
  }

  close(): void {
    this.#api.close();
  }
}
