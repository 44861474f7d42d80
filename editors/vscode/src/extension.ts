// Runs `pertc lsp` for the models that are open.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const SETTING = "pert.executable";

let client: LanguageClient | undefined;
/** The last start or stop. Each waits for the one before, so that only one server runs. */
let pending: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("pert.restart", restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SETTING)) void restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return enqueue(stop);
}

function restart(): Promise<void> {
  void enqueue(stop);
  return enqueue(start);
}

function enqueue(task: () => Promise<void>): Promise<void> {
  pending = pending.then(task, task);
  return pending;
}

async function start(): Promise<void> {
  const command = workspace.getConfiguration().get<string>(SETTING) || "pertc";
  try {
    await promisify(execFile)(command, ["lsp", "--help"], { timeout: 10_000 });
  } catch {
    void reportMissing(command);
    return;
  }
  client = new LanguageClient(
    "pert",
    "pertc",
    { command, args: ["lsp"] },
    { documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "pert" })) },
  );
  await client.start();
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.dispose();
}

async function reportMissing(command: string): Promise<void> {
  const message = `Can't run "${command} lsp". Install pertc, or set "${SETTING}" to its full path.`;
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}
