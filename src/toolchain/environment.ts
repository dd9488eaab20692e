/** The environment variables that can change a result, and so belong in cache keys. */

/** What changes an object in ways that the compiler's description of itself does not show. */
export const objectEnvironment = ["COMPILER_PATH", "GCC_EXEC_PREFIX", "SOURCE_DATE_EPOCH", "SDKROOT", "CL", "_CL_"];

/** All that compilers and linkers read. */
export const compilerEnvironment = [
  ...objectEnvironment,
  ...["PATH", "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "LD_RUN_PATH"],
  ...["DEVELOPER_DIR", "INCLUDE", "LIB", "LINK", "_LINK_"],
];

/** What ferrule, pkg-config and the check for a library's own dependencies read. */
export const userEnvironment = [
  "LD_LIBRARY_PATH",
  "CC",
  "CXX",
  "CFLAGS",
  "CXXFLAGS",
  "LDFLAGS",
  "FERRULE_LIBCLANG",
  "PKG_CONFIG",
  "PKG_CONFIG_PATH",
  "PKG_CONFIG_LIBDIR",
  "PKG_CONFIG_SYSROOT_DIR",
  "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS",
  "PKG_CONFIG_ALLOW_SYSTEM_LIBS",
];
