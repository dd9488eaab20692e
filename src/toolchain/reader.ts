/** Runs the reader in a process of its own, where a crash or a runaway parse cannot take the caller with it. */
import { type ChildProcess, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { invalidSeconds, parseTooLong, readerOutOfMemory } from "../diagnostics/limits.js";
import { clangCrashed } from "../diagnostics/reading.js";
import { limits } from "../model/limits.js";
import { NeedsCpp } from "../read/input/needs-cpp.js";
import { ANSWER_DESCRIPTOR, type Answer, type Question } from "../read/messages.js";
import { type ReadRequest, type ReadResult, subjectOf } from "../read/request.js";
import { adopt, endTree } from "./children.js";

const program = fileURLToPath(new URL("../read/main.js", import.meta.url));

export interface Ended {
  readonly kind: "ended";
  readonly signal: NodeJS.Signals | null;
  readonly stderr: string;
}

type Bug = Extract<Answer, { kind: "bug" }>;

/** Windows has no signals: a process that crashes ends with the status of its exception. */
function signalFor(status: number | null): NodeJS.Signals | null {
  return status !== null && status >>> 30 === 3 ? "SIGSEGV" : null;
}

/** Answers one question. */
export class ReaderProcess<Asked = Question, Answered = Answer> {
  private readonly child: ChildProcess;
  private readonly outcome: Promise<Answered | Ended | Bug>;

  constructor(script = program) {
    this.child = adopt(
      spawn(process.execPath, [script], {
        stdio: ["pipe", "ignore", "pipe", "pipe"],
        // Options such as --inspect are meant for the caller, and loading certificates is most of Node's start.
        env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined },
      }),
    );
    this.outcome = new Promise((settle) => this.listen(settle));
  }

  private listen(settle: (outcome: Answered | Ended | Bug) => void): void {
    const { child } = this;
    const [answer, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdin?.on("error", () => {});
    child.stderr?.on("data", (chunk) => stderr.push(chunk));
    child.stdio[ANSWER_DESCRIPTOR]
      ?.on("data", (chunk) => answer.push(chunk))
      .on("end", () => {
        try {
          settle(deserialize(Buffer.concat(answer)));
        } catch {
          // It ended before its answer was whole, and "close" will say how.
        }
      });
    child.on("error", (error) => settle({ kind: "bug", error }));
    child.on("close", (status, signal) =>
      settle({ kind: "ended", signal: signal ?? signalFor(status), stderr: Buffer.concat(stderr).toString() }),
    );
  }

  close(): void {
    endTree(this.child);
    this.closePipes();
  }

  ask(question: Asked): Promise<Answered | Ended | Bug> {
    this.child.stdin?.end(serialize(question));
    return this.outcome.finally(() => this.closePipes());
  }

  /** On Windows, one that is left to close by itself can keep Node from exiting. */
  private closePipes(): void {
    for (const pipe of this.child.stdio) pipe?.destroy();
  }
}

export class Reader {
  /** Started at once, so that Node loads the reader while the caller works out what to ask. */
  private spare: ReaderProcess | undefined = new ReaderProcess();

  async read(request: ReadRequest): Promise<ReadResult> {
    const outcome = await this.ask(request);
    if (outcome.kind === "read") return outcome.result;
    if (outcome.kind === "bug") throw outcome.error;
    if (outcome.kind !== "ended")
      throw new (outcome.kind === "refused" ? FerruleError : NeedsCpp)(...outcome.diagnostics);
    if (isCrash(outcome)) throw new FerruleError(clangCrashed(await this.culprit(request), `${outcome.signal}`));
    const file = subjectOf(request);
    if (outcome.signal === "SIGXCPU") throw new FerruleError(parseTooLong(file, parseSeconds()));
    if (isOutOfMemory(outcome)) throw new FerruleError(readerOutOfMemory(file, limits.readerBytes));
    throw new Error(`the reader ended with ${outcome.signal ?? "no answer"}\n${outcome.stderr}`);
  }

  close(): void {
    this.spare?.close();
  }

  private ask(request: ReadRequest): Promise<Answer | Ended> {
    const question = { request, parseSeconds: parseSeconds() };
    const reader = this.spare ?? new ReaderProcess();
    this.spare = undefined;
    return reader.ask(question);
  }

  /** The input with which the crashes begin. Those before it stay, since it may need them. */
  private async culprit(request: ReadRequest): Promise<string> {
    const kind = request.headers.length > 0 ? "headers" : "sources";
    const inputs = [...request[kind], ...(request.code ? [request.code.place.file] : [])];
    let [passing, crashing] = [0, inputs.length];
    while (crashing - passing > 1) {
      const count = (passing + crashing) >> 1;
      const outcome = await this.ask({ ...request, [kind]: inputs.slice(0, count), code: undefined });
      if (isCrash(outcome)) crashing = count;
      else passing = count;
    }
    return inputs[crashing - 1] ?? subjectOf(request);
  }
}

export function parseSeconds(): number {
  const chosen = process.env.FERRULE_PARSE_SECONDS;
  if (!chosen) return limits.parseSeconds;
  if (!/^[1-9]\d{0,8}$/.test(chosen)) throw new FerruleError(invalidSeconds(chosen));
  return Number(chosen);
}

/** SIGKILL is how the kernel ends the largest process when memory runs out. */
export function isOutOfMemory({ signal, stderr }: Ended): boolean {
  return signal === "SIGKILL" || /out of memory|bad_alloc|allocation failed/i.test(stderr);
}

function isCrash(outcome: Answer | Ended): boolean {
  if (outcome.kind !== "ended") return false;
  return /^SIG(SEGV|BUS|ILL|ABRT|FPE|TRAP)$/.test(outcome.signal ?? "") && !isOutOfMemory(outcome);
}
