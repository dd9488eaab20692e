/** What can go wrong in making a Python project, a wheel or an sdist. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

export function badPyproject(place: Place, key: string, problem: string, remedy: string): Diagnostic {
  return error("bad-pyproject", `\`${key}\` ${problem}`, remedy, { place });
}

export function noProjectTable(file: string): Diagnostic {
  const remedy = "add one with `name` and `version`";
  return error("bad-pyproject", "there is no [project] table to take the metadata from", remedy, { place: { file } });
}

export function alreadyInitialised(file: string): Diagnostic {
  const remedy = "edit it, or remove it and run `ferrule init` again";
  return error("would-overwrite", "this file exists, and `ferrule init` overwrites nothing", remedy, {
    place: { file },
  });
}

export function pyprojectKept(file: string, buildSystem: string): Diagnostic {
  const remedy = "to have pip build the module, give it the table above";
  const cause = "this file was left as it is, and does not build with ferrule";
  return warning("pyproject-kept", cause, remedy, { place: { file }, detail: buildSystem });
}

export function besideItsPackage(name: string, folder: string): Diagnostic {
  const cause = `\`${name}\` was written outside its package, which is in ${folder}, so Python will not import it`;
  return warning("outside-package", cause, `build with -o ${folder}`);
}

export function configElsewhere(path: string): Diagnostic {
  const remedy = "name the headers and sources, or move it to the project's folder as ferrule.toml";
  return error("unknown-input", `\`ferrule init\` cannot start from "${path}"`, remedy);
}

export function optionsWithoutInputs(file: string): Diagnostic {
  const remedy = "write them into that file, and run `ferrule init` with none";
  return error("would-overwrite", "the options cannot be recorded, because this file exists", remedy, {
    place: { file },
  });
}

export function moduleHidden(name: string, path: string): Diagnostic {
  const remedy = `give the module a name inside the package, such as "${name}._core", and import from that`;
  return error("module-hidden", `the module ${name} has the same name as ${path}`, remedy);
}

export function sameModuleTwice(name: string): Diagnostic {
  return error("module-hidden", `two configurations make the module ${name}`, "give each its own `name`");
}

export function wheelNeedsFolders(folders: readonly string[]): Diagnostic {
  const cause = `the wheel loads shared libraries from ${folders.join(", ")}, which is not part of it`;
  const remedy = "before you pass it on, have `auditwheel repair` copy them in, or link them statically";
  return warning("wheel-not-portable", cause, remedy);
}

export function outsideProject(paths: readonly string[]): Diagnostic {
  const cause = `the sdist lacks what lies outside the project's folder: ${paths.join(", ")}`;
  const remedy = "move or link those into the folder, or build the wheel directly with `python -m build --wheel`";
  return warning("sdist-incomplete", cause, remedy);
}

export function fileUnreadable(path: string, why: string): Diagnostic {
  const remedy = "correct it, or list it under `exclude` in [tool.ferrule]";
  return error("file-unreadable", `cannot pack ${path}: ${why}`, remedy);
}
