// Eleventy ships no types. These are the parts of it that the plugin uses.

export interface PageData {
  inputPath: string;
  outputPath: string | false;
  url: string | false;
  date: Date;
  /** Set by the I18n plugin. */
  lang?: string;
}

export interface Scope {
  page: PageData;
  /** The page's data. Nunjucks has it as plain properties, and Liquid returns it from `getSync`. */
  ctx?: Record<string, unknown> & { getSync?: (path: string[]) => unknown };
}

export interface BuildEvent {
  directories: { output: string };
  outputMode: string;
  incremental: boolean;
}

export interface EleventyConfig {
  pathPrefix?: string;
  /** Missing before Eleventy 3. */
  directories?: unknown;
  addTransform(name: string, transform: (this: Scope, content: unknown) => unknown): void;
  addPreprocessor(
    name: string,
    formats: string,
    run: (data: Record<string, unknown> & { page: PageData }) => void,
  ): void;
  dataExtensions: Map<string, unknown>;
  addDataExtension(
    name: string,
    options: { parser: (text: string, file: string) => unknown },
  ): void;
  addShortcode(name: string, shortcode: (this: Scope, ...args: never[]) => string): void;
  addFilter(name: string, filter: (value: unknown) => unknown): void;
  on(event: string, listener: (event: BuildEvent) => void | Promise<void>): void;
}

export const NEEDS_ELEVENTY_3 =
  "Postbag's plugin needs Eleventy 3 or later. Take it out of the configuration, and run: npx postbag init";
