// Runs the client from the unpacked .vsix, away from this folder's node_modules, with a stand-in
// for VS Code.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

const scratch = mkdtempSync(join(tmpdir(), "pert-"));
after(() => rmSync(scratch, { recursive: true }));
execFileSync("unzip", ["-q", `${process.env.CARGO_TARGET_DIR}/pert.vsix`, "-d", scratch]);
const root = join(scratch, "extension");
const manifest = require(join(root, "package.json"));

let executable: string | undefined;
const errors: string[] = [];
const hoverSelectors: unknown[] = [];

/** An object with these members. Any other can be called, extended or read from, to no effect. */
function standIn(members: object = {}): object {
  return new Proxy(Object, {
    get(target: ObjectConstructor, key: string | symbol): unknown {
      if (key in members) return Reflect.get(members, key);
      if (key === "prototype") return target.prototype;
      if (key === Symbol.iterator) return () => [].values();
      return key === "then" || typeof key === "symbol" ? undefined : standIn();
    },
    apply: () => standIn(),
    construct: (target: ObjectConstructor, _: unknown[], made: NewableFunction): object =>
      made.prototype === target.prototype ? standIn() : Object.create(made.prototype),
  });
}

mkdirSync(join(scratch, "node_modules"));
const vscode = join(scratch, "node_modules", "vscode.js");
writeFileSync(vscode, "");
require(vscode);
Object.assign(require.cache[require.resolve(vscode)] ?? {}, {
  exports: standIn({
    version: manifest.engines.vscode.slice(1),
    env: { appName: "test", language: "en" },
    window: standIn({ showErrorMessage: async (message: string) => void errors.push(message) }),
    languages: standIn({
      registerHoverProvider(selector: unknown): object {
        hoverSelectors.push(selector);
        return standIn();
      },
    }),
    workspace: standIn({
      workspaceFolders: undefined,
      textDocuments: [],
      getConfiguration: () => ({
        get: (key: string, usual: unknown) => (key === "pert.executable" ? executable : usual),
      }),
    }),
  }),
});
const extension = require(join(root, manifest.main));

test("the package holds the files that its manifest names", () => {
  const { languages, grammars, snippets } = manifest.contributes;
  for (const file of [languages[0].configuration, grammars[0].path, snippets[0].path]) {
    assert.ok(existsSync(join(root, file)), file);
  }
});

test("a missing executable gets a message that names the setting", async () => {
  executable = join(scratch, "missing");
  await extension.activate({ subscriptions: [] });
  assert.deepEqual(errors.splice(0), [
    `Can't run "${executable} lsp". Install pertc, or set "pert.executable" to its full path.`,
  ]);
});

test("the client starts the server, and offers what it can do", async () => {
  executable = process.env.PERTC;
  await extension.activate({ subscriptions: [] });
  await extension.deactivate();
  assert.deepEqual(errors, []);
  assert.match(JSON.stringify(hoverSelectors), /"language":"pert"/);
});
