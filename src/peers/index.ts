/** What `diff` compares the model with. */
import { loadModel, type Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import { CommandPeer } from "./command.js";
import type { Target } from "./harness/launch.js";
import { LinuxPeer } from "./linux.js";
import { ModelPeer } from "./model.js";
import type { Peer } from "./peer.js";

export { Asker } from "./ask.js";
export { DEFAULT_CPU, DEFAULT_QEMU } from "./harness/launch.js";
export { type Answer, HUNG, NOT_IMPLEMENTED, type Peer, type Question } from "./peer.js";

/** Plain JSON, so that each worker can open its own. */
export type PeerSpec =
  | { readonly kind: "linux"; readonly target: Target }
  | { readonly kind: "command"; readonly command: string }
  | { readonly kind: "model"; readonly dir: string; readonly profile?: Profile };

/** `seconds` is how long the peer may go without answering. */
export async function openPeer(spec: PeerSpec, model: Model, seconds: number, signal: AbortSignal): Promise<Peer> {
  switch (spec.kind) {
    case "linux":
      return LinuxPeer.open(model, spec.target, seconds, signal);
    case "command":
      return new CommandPeer(spec.command, seconds);
    case "model":
      return new ModelPeer(await loadModel(spec.dir), spec.profile);
  }
}
