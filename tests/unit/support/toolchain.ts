import { findCompiler } from "../../../src/toolchain/compiler.js";
import { findLibclang, type Libclang } from "../../../src/toolchain/libclang.js";
import { findPython } from "../../../src/toolchain/python.js";

export interface ReaderToolchain {
  readonly libclang: Libclang;
  readonly compiler: { readonly includeDirs: readonly string[]; readonly gnuVersion: string };
  readonly pythonIncludeDirs: readonly string[];
}

/** This machine's tools, as the reader needs them. The first call on a machine installs libclang. */
export async function readerToolchain(): Promise<ReaderToolchain> {
  const [python, { includeDirs, gnuVersion }] = await Promise.all([findPython(), findCompiler("c")]);
  const libclang = await findLibclang(python);
  return { libclang, compiler: { includeDirs, gnuVersion }, pythonIncludeDirs: python.includeDirs };
}
