/** The environment variables that can change a result, and so belong in cache keys. */

/** What GCC, Clang and their linkers read. */
export const compilerEnvironment = [
  "PATH",
  "CPATH",
  "C_INCLUDE_PATH",
  "CPLUS_INCLUDE_PATH",
  "LIBRARY_PATH",
  "COMPILER_PATH",
  "GCC_EXEC_PREFIX",
  "LD_RUN_PATH",
  "SOURCE_DATE_EPOCH",
];

/** What ferrule and pkg-config read. */
export const userEnvironment = [
  "CC",
  "CXX",
  "CFLAGS",
  "LDFLAGS",
  "FERRULE_LIBCLANG",
  "PKG_CONFIG",
  "PKG_CONFIG_PATH",
  "PKG_CONFIG_LIBDIR",
  "PKG_CONFIG_SYSROOT_DIR",
  "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS",
  "PKG_CONFIG_ALLOW_SYSTEM_LIBS",
];
