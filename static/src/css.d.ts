// A module imports its stylesheet; the bundler gathers them for each page.
declare module "*.css";
