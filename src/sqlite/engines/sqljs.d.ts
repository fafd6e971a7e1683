// Only what Loupe uses of sql.js. The published types leave out its C exports.
declare module "sql.js" {
  export interface Database {
    filename: string;
    export(): Uint8Array<ArrayBuffer>;
    close(): void;
  }

  export interface SqlJs {
    Database: new (data?: object) => Database;
    addFunction(callback: (...args: number[]) => void, signature: string): number;
    removeFunction(pointer: number): void;
    _malloc: (bytes: number) => number;
    _free: (pointer: number) => void;
    _sqlite3_open(path: number, dbOut: number): number;
  }

  export default function initSqlJs(options: {
    useOldExtensionFunctions: boolean;
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object;
  }): Promise<SqlJs>;
}
