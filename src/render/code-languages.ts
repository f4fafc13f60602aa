/*
 * Sites' scripts run or draw a code block whose class names certain languages: mermaid, math, plantuml, dot
 * and ever more. The names below only get a block coloured, so these alone may stay in its class.
 */

const NAMES = `
  ada apache applescript asm assembly astro awk bash basic bat batch c c# c++ cc clj clojure cmake
  cmd cobol coffeescript conf console cpp crystal cs csharp css csv cuda cxx d dart delphi diff docker
  dockerfile elisp elixir elm erb erlang f# fish fortran fsharp gdscript git gleam glsl go golang gql
  gradle graphql groovy h handlebars haskell hcl hlsl hs htm html http ini java javascript jinja js
  cjs mjs json json5 jsonc jsx julia kotlin kt kts less liquid lisp lua make makefile markdown markup
  matlab md mdx nasm nginx nim nix njk node nunjucks objc objectivec ocaml pascal patch perl php plain
  plaintext powershell prolog properties protobuf ps1 pwsh py python python3 r racket rb regex rs ruby
  rust sass scala scheme scss sh shell solidity sql svelte swift tcl terraform text tf toml ts tsx twig
  txt typescript vb verilog vhdl vim vue wasm xml yaml yml zig zsh`;

const KNOWN = new Set(NAMES.trim().split(/\s+/));

export function isHighlightOnly(name: string): boolean {
  return KNOWN.has(name.toLowerCase());
}
