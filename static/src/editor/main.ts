// The editor page.

import "./styles/index.css";
import type { Facts, PageConfig } from "../lib/messages";
import { recall } from "../lib/preferences";
import { toggleTheme } from "../lib/theme";
import { views } from "../views";
import { Commands, keyLabel } from "../widgets/commands";
import { icon, type IconName } from "../widgets/icons";
import { choicesOf, openPalette } from "../widgets/palette";
import { mountAids } from "./code/aids";
import { mountFolding } from "./code/folding";
import { Grammar } from "./code/grammar";
import { ruleGraph } from "./code/graph";
import { mountGutter } from "./code/gutter";
import { mountNavigation } from "./code/navigation";
import { mountNewer } from "./code/newer";
import { mountPeers } from "./code/peers";
import { mountRefactorings } from "./code/refactor";
import { learning } from "./learn/panel";
import { type Page, part } from "./page";
import { addCorpusCommands } from "./rows/corpus";
import { mountData } from "./rows/data";
import { openExport } from "./rows/export";
import { Labeller } from "./rows/labeller";
import { Results } from "./rows/results";
import { addRowCommands } from "./rows/row-commands";
import { mountBanner } from "./shell/banner";
import { mountFastPath } from "./shell/fast-path";
import { addFileCommands } from "./shell/files";
import { mountFooter } from "./shell/footer";
import { mountHelp } from "./shell/help";
import { mountLibrary } from "./shell/library";
import { mountPanes } from "./shell/panes";
import { mountSaving } from "./shell/saving";
import { mountSettings } from "./shell/settings";
import { mountTrial } from "./shell/trial";
import { mountViews } from "./shell/views";
import { Samples } from "./sync/samples";
import { Socket } from "./sync/socket";

const config = JSON.parse(part("page-config").textContent) as PageConfig;
const client = crypto.getRandomValues(new Uint32Array(4)).join("-");
const socket = new Socket(config.socket, client);
const facts: Facts = { name: config.name, file: config.name, latest: 0, corpus: null, baseline: "", pinned: false, now: "" };
socket.on("facts", (latest) => Object.assign(facts, latest, { name: latest.name || config.name }));

const grammar = new Grammar(part("code"), config, socket);
const samples = new Samples(config.maxSamples, socket, config.canEdit);
const texts = [grammar.text, samples.text];
const commands = new Commands();
const results = new Results(socket, samples);
const labeller = new Labeller({ facts, socket, results });
const page: Page = { config, socket, facts, grammar, samples, results, labeller, commands, whenSaved: () => whenSaved() };

let arrived = false;
samples.text.on("ready", () => {
  if (!arrived && config.canEdit && document.activeElement === document.body) grammar.view.focus();
  arrived = true;
  results.emit("rows", undefined);
});

const whenSaved = mountSaving(page, texts);
mountSettings(page);
mountLibrary(page);
addFileCommands(page);
mountBanner(page, texts);
mountAids(page);
mountNavigation(page);
mountRefactorings(page);
addCorpusCommands(page);
const table = mountData(page, () => arrived);
addRowCommands(page, table);
mountViews(page, table, [...views, ruleGraph(page), ...(config.canEdit ? [learning(page)] : [])]);
mountHelp(page);
mountGutter(page);
mountNewer(page);
mountTrial(page);
mountFolding(page);
mountPeers(page);
mountFooter(page);
mountFastPath(page);
mountPanes(page);

commands.add(
  { id: "export", title: "Export the results…", run: () => openExport(page) },
  {
    id: "reference",
    title: "Open or close the language reference",
    key: "F1",
    run: async () => (await import("./code/reference")).toggleReference(),
  },
  { id: "tutorial", title: "Open the tutorial", run: async () => (await import("./code/reference")).openTutorial() },
  { id: "theme", title: "Switch between light and dark", run: toggleTheme },
  {
    id: "palette",
    title: "Show all commands",
    key: "Mod-k",
    run: () =>
      openPalette(
        "Type a command",
        choicesOf(commands).sort((a, b) => Number(!a.key) - Number(!b.key)),
      ),
  },
);
for (const element of document.querySelectorAll<HTMLElement>("[data-icon]"))
  element.append(icon(element.dataset.icon as IconName));
for (const element of document.querySelectorAll<HTMLElement>("kbd[data-key]"))
  element.textContent = keyLabel(element.dataset.key ?? "");
socket.connect();
const asked = location.search;
if (asked === "?learn" || asked === "?help=tutorial") history.replaceState(null, "", location.pathname);
if (asked === "?help=tutorial" || recall("tutorial")) commands.run("tutorial");
if (asked === "?learn") commands.run("learn.open");
