/** The normal forms of Python's project names and versions. */

const versionPattern = new RegExp(
  [
    /^v?(?:(?<epoch>\d+)!)?(?<release>\d+(?:\.\d+)*)/,
    /(?:[-_.]?(?<phase>alpha|a|beta|b|preview|pre|c|rc)[-_.]?(?<pre>\d+)?)?/,
    /(?:-(?<barePost>\d+)|[-_.]?(?<isPost>post|rev|r)[-_.]?(?<post>\d+)?)?/,
    /(?:[-_.]?(?<isDev>dev)[-_.]?(?<dev>\d+)?)?/,
    /(?:\+(?<local>[a-z0-9]+(?:[-_.][a-z0-9]+)*))?$/,
  ]
    .map(({ source }) => source)
    .join(""),
);

export const namePattern = /^[a-z0-9]([\w.-]*[a-z0-9])?$/i;

export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

export function importNameOf(projectName: string): string {
  return normalName(projectName).replaceAll("-", "_");
}

/** A name of a project that holds this module. */
export function projectNameOf(moduleName: string): string {
  return normalName(moduleName.replace(/\..*/, "")).replace(/^-|-$/g, "") || "module";
}

/** Undefined if it is no version. */
export function normalVersion(text: string): string | undefined {
  const parts = versionPattern.exec(text.trim().toLowerCase())?.groups;
  if (!parts) return undefined;
  const { epoch, release = "", phase, pre, barePost, isPost, post, isDev, dev, local } = parts;
  const number = (digits = "0") => digits.replace(/^0+(?=\d+$)/, "");
  const dotted = (words: string) => words.split(/[-_.]/).map(number).join(".");
  return [
    number(epoch) === "0" ? "" : `${number(epoch)}!`,
    dotted(release),
    phase ? `${/^[ab]/.exec(phase)?.[0] ?? "rc"}${number(pre)}` : "",
    barePost || isPost ? `.post${number(barePost ?? post)}` : "",
    isDev ? `.dev${number(dev)}` : "",
    local ? `+${dotted(local)}` : "",
  ].join("");
}
