/** The syntax of version specifiers (PEP 440) and of requirements (PEP 508). Each check gives a remedy, if one is needed. */
import { isBooleanExpression } from "./boolean-syntax.js";
import { namePattern, normalVersion } from "./versions.js";

const markerVariables = [
  "python_(?:full_)?version",
  "os[._]name",
  "sys[._]platform",
  "platform_(?:release|system)",
  "platform[._](?:version|machine|python_implementation)",
  "python_implementation",
  "implementation_(?:name|version)",
  "extra",
].join("|");
const markerValue = String.raw`(?:"[^"]*"|'[^']*'|\b(?:${markerVariables})\b)`;
const markerOperator = String.raw`(?:===|[=~!<>]=|[<>]|\bin\b|\bnot\s+in\b)`;
const comparison = String.raw`${markerValue}\s*${markerOperator}\s*${markerValue}`;
const markerToken = new RegExp(String.raw`${comparison}|\band\b|\bor\b|[()]`, "g");

function isSpecifier(text: string): boolean {
  const [, operator = "", version = ""] = /^(===|[=~!<>]=|[<>])\s*([^\s;)]+)$/.exec(text) ?? [];
  if (operator === "===") return true;
  const isEquality = operator === "==" || operator === "!=";
  if (version.endsWith(".*")) return isEquality && /^v?(\d+!)?\d+(\.\d+)*\.\*$/i.test(version);
  const normal = normalVersion(version);
  if (normal === undefined) return false;
  return (isEquality || !normal.includes("+")) && (operator !== "~=" || /^(\d+!)?\d+\.\d/.test(normal));
}

/** A comma may end the list. */
function badSpecifierIn(list: string): string | undefined {
  const specifiers = list.split(",").map((each) => each.trim());
  if (specifiers.at(-1) === "") specifiers.pop();
  return specifiers.find((each) => !isSpecifier(each));
}

export function checkPythonVersions(text: string): string | undefined {
  if (badSpecifierIn(text) === undefined) return undefined;
  return 'write comparisons with commas between them, such as ">=3.10" or ">=3.10, !=3.12.*"';
}

function isMarker(text: string): boolean {
  return text.replace(markerToken, "").trim() === "" && isBooleanExpression(text.match(markerToken) ?? []);
}

export function checkRequirement(text: string): string | undefined {
  const [, name = "", extras, rest = ""] = /^\s*([\w.-]*)\s*(?:\[([^\]]*)\])?\s*(.*?)\s*$/.exec(text) ?? [];
  if (!namePattern.test(name) || !/^($|[@;(<>=!~^])/.test(rest)) return 'write a requirement such as "numpy>=1.26"';
  if (extras?.trim() && !extras.split(",").every((extra) => namePattern.test(extra.trim())))
    return 'put commas between the names of extras, as in "pandas[excel,plot]"';

  const parts = (rest.startsWith("@") ? /^@\s*\S+()(?:\s+;(.*))?$/ : /^([^;]*?)\s*(?:;(.*))?$/).exec(rest);
  if (!parts) return 'write "NAME @ URL", with no space in the URL and a space before any ";"';
  const [, versions = "", marker] = parts;
  const bad = badSpecifierIn(versions.replace(/^\((.*)\)$/, "$1"));
  if (bad !== undefined) return `replace "${bad}" with comparisons such as ">=1.2, <2", "~=1.2" or "==1.*"`;
  if (marker === undefined || isMarker(marker)) return undefined;
  return `after ";", compare a standard variable with a quoted value, as in python_version < '3.12' and os_name == 'nt'`;
}
