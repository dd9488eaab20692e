/** The manual agrees with the product, and with itself. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";

const root = resolve(import.meta.dirname, "../..");
const read = (path: string) => readFileSync(resolve(root, path), "utf8");
const filesIn = (folder: string, ending: string) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(root, folder, name));
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found = ""]) => found);
const withoutCode = (text: string) => text.replace(/^```.*?^```$/gms, "");

test("it lists every diagnostic's code, and no other", () => {
  const source = filesIn("src/diagnostics", ".ts").map(read).join("");
  const codes = matches(source, /(?:\b(?:error|warning)\)?\(\s*|code: )"([a-z-]+)"/g);
  const firstCells = matches(read("docs/diagnostics.md"), /^\| (`.*?) \|/gm).join();
  // One function makes the code for a missing input from the kind of that input.
  const listed = matches(firstCells, /`([a-z-]+)`/g).filter(
    (code) => codes.includes(code) || !/-not-found$/.test(code),
  );
  expect(codes.length).toBeGreaterThan(80);
  expect(new Set(listed)).toEqual(new Set(codes));
});

test("every link leads somewhere", () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const pages = [join(root, "README.md"), join(root, "CONTRIBUTING.md"), ...filesIn("docs", ".md")];
  const broken = pages.flatMap((page) =>
    matches(withoutCode(read(page)).replace(/`.*?`/g, ""), /\]\((?!https?:)([^)]+)\)/g).flatMap((link) => {
      const [file, anchor] = link.split("#");
      const target = file ? resolve(dirname(page), file) : page;
      const anchors = () => matches(withoutCode(read(target)), /^#+ (.*)/gm).map(anchorOf);
      return existsSync(target) && (!anchor || anchors().includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
