// Saves a whole scene as a picture that needs nothing else, in the colours of the present theme, or as text.

import { svg } from "../../lib/dom";
import { report } from "../../lib/errors";
import { saveFile } from "../../lib/files";
import { count } from "../../lib/text";
import { type Choice, openMenu } from "../../widgets/palette";
import { Pen } from "./pen";
import type { Scene } from "./scene";

const MARGIN = 16;
/** What every browser's canvas holds, in pixels. */
const [MAX_SIDE, MAX_AREA] = [16_384, 64 << 20];
/** A PNG has up to two pixels for each of the drawing's, and no fewer than keep it readable. */
const [SHARP, READABLE] = [2, 0.7];
const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity"];
const TYPE = ["font-family", "font-size", "font-style", "font-weight", "text-anchor", "white-space"];

function sizeOf(scene: Scene): number[] {
  return [scene.width, scene.height].map((side) => Math.ceil(side + 2 * MARGIN));
}

/** `canvas` is the scene's place in the page, where its styles are looked up. */
function toSVG(scene: Scene, title: string, canvas: SVGSVGElement): string {
  const [width, height] = sizeOf(scene);
  const pen = new Pen({ x: -MARGIN, y: -MARGIN, w: width, h: height });
  pen.band(pen.area, "paper");
  scene.paint(pen);
  const drawing = pen.finish();

  const names = new Map<string, string>();
  const style = svg("style");
  for (const element of drawing.querySelectorAll("*")) {
    const key = `${element.tagName} ${element.getAttribute("class")}`;
    let name = names.get(key);
    if (!name) {
      name = `s${names.size}`;
      names.set(key, name);
      style.append(`.${name}{${declarations(element, canvas)}}\n`);
    }
    element.setAttribute("class", name);
  }
  const root = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img" });
  root.appendChild(svg("title")).append(title);
  root.append(style, drawing);
  return new XMLSerializer().serializeToString(root);
}

function declarations(element: Element, canvas: SVGSVGElement): string {
  const holder = canvas.appendChild(svg(element.tagName === "tspan" ? "text" : "g"));
  const computed = getComputedStyle(holder.appendChild(element.cloneNode() as Element));
  const properties = element.tagName === "text" ? [...PAINT, ...TYPE] : element.tagName === "tspan" ? ["fill", "font-weight"] : PAINT;
  const text = properties.map((property) => `${property}:${computed.getPropertyValue(property)}`).join(";");
  holder.remove();
  // Drawing programs do not read the notation in which browsers report a mixed colour.
  return text.replace(/color\(srgb ([^)]+)\)/g, (_, parts: string) => `rgb(${parts.split(" ").map((part) => Math.round(255 * Number(part))).join(", ")})`);
}

async function toPNG(scene: Scene, title: string, canvas: SVGSVGElement): Promise<Blob> {
  const [width, height] = sizeOf(scene);
  const scale = Math.min(SHARP, MAX_SIDE / width, MAX_SIDE / height, Math.sqrt(MAX_AREA / (width * height)));
  const tooLarge = new Error(`At ${count(width)} by ${count(height)} pixels, this drawing is too large for a PNG. Fold some of it, or export it as SVG.`);
  if (scale < READABLE) throw tooLarge;
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(toSVG(scene, title, canvas))}`; // The page may load no blob as a picture.
  await image.decode();
  const bitmap = new OffscreenCanvas(Math.floor(width * scale), Math.floor(height * scale));
  bitmap.getContext("2d")?.drawImage(image, 0, 0, bitmap.width, bitmap.height);
  return bitmap.convertToBlob().catch(() => Promise.reject(tooLarge));
}

/** Opens the menu of the formats that a scene can be saved in. */
export function offerExports(button: HTMLElement, scene: Scene, title: string, canvas: SVGSVGElement): void {
  const whole = async (): Promise<Scene> => (await scene.whole?.()) ?? scene;
  const choice = (name: string, extension: string, write: () => BlobPart | Promise<BlobPart>): Choice => {
    const save = async (): Promise<void> => saveFile(await write(), `${title.toLowerCase().replaceAll(" ", "-")}.${extension}`);
    return { title: name, note: `.${extension}`, run: () => void save().catch(report) };
  };
  openMenu(button.getBoundingClientRect(), [
    choice("SVG picture", "svg", async () => toSVG(await whole(), title, canvas)),
    choice("PNG picture", "png", async () => toPNG(await whole(), title, canvas)),
    ...(scene.notations ?? []).map((notation) => choice(notation.title, notation.extension, () => notation.write())),
  ]);
}
