// Saves a whole scene as an SVG file that needs nothing else, in the colours of the present theme.

import { svg } from "../../lib/dom";
import { saveFile } from "../../lib/files";
import { Pen } from "./pen";
import type { Scene } from "./scene";

const MARGIN = 16;
const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity"];
const TYPE = ["font-family", "font-size", "font-style", "font-weight", "text-anchor", "white-space"];

/** `canvas` is the scene's place in the page, where its styles are looked up. */
function toSVG(scene: Scene, title: string, canvas: SVGSVGElement): string {
  const [width, height] = [Math.ceil(scene.width + 2 * MARGIN), Math.ceil(scene.height + 2 * MARGIN)];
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

export function saveDrawing(scene: Scene, title: string, canvas: SVGSVGElement): void {
  saveFile(toSVG(scene, title, canvas), `${title.toLowerCase().replaceAll(" ", "-")}.svg`);
}
