/**
 * Replaces each program in dist/ with one file that holds all of ferrule's code that it imports. Node would otherwise
 * spend a third of a small build on finding and opening modules. The library keeps the files that tsc wrote.
 */
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { build } from "esbuild";

const forNode = { bundle: true, platform: "node", target: "node20.12" };
const programs = ["cli/main", "read/main", "check/read/main", "bodies/read/main"];
/** Packages that `require` cannot load. */
const onlyImportable = ["shlex"];

/** zod is some hundred modules, so it gets one file too, which only a command with a configuration loads. */
const zod = "dist/zod.cjs";

const pathFrom = (program, file) => relative(dirname(program), file).replaceAll("\\", "/");

/** Packages are loaded by `require`, since an `import` would move to the top and load each for every command. */
const packagesOnFirstUse = (program) => ({
  name: "packages-on-first-use",
  setup(bundler) {
    bundler.onResolve({ filter: /./, namespace: "package" }, () => ({ external: true }));
    bundler.onResolve({ filter: /^[@a-z]/ }, ({ path }) =>
      onlyImportable.includes(path) ? { external: true } : { path, namespace: "package" },
    );
    bundler.onLoad({ filter: /./, namespace: "package" }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path === "zod" ? pathFrom(`dist/${program}`, zod) : path)});`,
    }));
  },
});

/** Code that finds files relative to itself still starts from its own place in dist/. */
const ownUrls = (program) => ({
  name: "own-urls",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const place = pathFrom(`src/${program}`, path.replace(/\.ts$/, ".js"));
      const url = `new URL(${JSON.stringify(place)}, import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url), loader: "ts" };
    });
  },
});

await build({
  ...forNode,
  entryPoints: ["zod"],
  outfile: zod,
  format: "cjs",
  minify: true,
  keepNames: true,
  banner: { js: `/* zod\n\n${readFileSync("node_modules/zod/LICENSE", "utf8")}*/` },
});

for (const program of programs) {
  await build({
    ...forNode,
    entryPoints: [`./src/${program}.ts`],
    outfile: `dist/${program}.js`,
    format: "esm",
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [packagesOnFirstUse(program), ownUrls(program)],
  });
}
