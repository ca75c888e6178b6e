// A page of the manual, which the build has turned into HTML.
declare module "*.md" {
  const html: string;
  export default html;
}
