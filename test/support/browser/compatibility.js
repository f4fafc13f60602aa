import * as cssTree from "css-tree";
import { createRequire } from "node:module";
import ts from "typescript";

/* Holds scripts and styles against MDN's table of what each browser has, for the oldest that package.json names. */

const require = createRequire(import.meta.url);
const { api, css, javascript } = require("@mdn/browser-compat-data");
const OLDEST = require("../../../package.json").browserslist.map((line) => line.split(" >= "));
const NAMES_AT_MDN = { ios: "safari_ios" };

/** Gives a line such as “color-mix: safari 15.4” if any of those browsers lacks the feature. */
function lacking(label, feature) {
  const lacks = ([browser, oldest]) => {
    const statements = [feature.__compat.support[NAMES_AT_MDN[browser] ?? browser]].flat();
    const plain = statements.filter((one) => !one.flags && !one.prefix && !one.alternative_name);
    return !plain.some(
      ({ version_added }) => Number(String(version_added).replace("≤", "")) <= oldest,
    );
  };
  const browsers = feature?.__compat ? OLDEST.filter(lacks) : [];
  return browsers.length > 0
    ? [`${label}: ${browsers.map((one) => one.join(" ")).join(", ")}`]
    : [];
}

/** What a stylesheet uses outside `@supports`, and one of the browsers lacks. */
export function lackingInStyles(source) {
  const found = [];
  cssTree.walk(cssTree.parse(source, { parseCustomProperty: true }), function (node) {
    const { type, name, property } = node;
    const parent = this.declaration?.property;
    if (type === "Atrule" && name === "supports") return this.skip;
    if (type === "Atrule") found.push(...lacking(`@${name}`, css["at-rules"][name]));
    if (type === "Declaration") found.push(...lacking(property, css.properties[property]));
    if (type === "Identifier")
      found.push(...lacking(`${parent} ${name}`, css.properties[parent]?.[name]));
    if (type === "Function") found.push(...lacking(name, css.types[name] ?? css.types.color[name]));
    if (type === "NestingSelector") found.push(...lacking("&", css.selectors.nesting));
    if (/^Pseudo/.test(type)) found.push(...lacking(`:${name}`, css.selectors[name]));
  });
  return [...new Set(found)];
}

/** What these TypeScript files use of the browser, and one of the browsers lacks. A call with `?.(` is safe. */
export function lackingInScripts(files) {
  const options = { target: "esnext", module: "preserve", types: [], strict: true };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(options, ".").options);
  const checker = program.getTypeChecker();
  const isBuiltIn = (node) =>
    checker
      .getSymbolAtLocation(node)
      ?.declarations?.some((one) => program.isSourceFileDefaultLibrary(one.getSourceFile()));

  /** The names of a type and of all that it extends. */
  function namesOf(type) {
    if (type.isUnionOrIntersection()) return type.types.flatMap(namesOf);
    const declared = checker.getApparentType(type).target ?? checker.getApparentType(type);
    return [declared.symbol?.name, ...(declared.getBaseTypes() ?? []).flatMap(namesOf)];
  }

  function lackingMember({ expression, name: { text: name } }) {
    const owners = [expression.getText(), ...namesOf(checker.getTypeAtLocation(expression))];
    return owners.flatMap((owner) => {
      const members = api[owner] ?? javascript.builtins[owner];
      return lacking(`${owner}.${name}`, members?.[name] ?? members?.[`${name}_static`]);
    });
  }

  function lackingAt(node) {
    const { parent, text } = node;
    if (ts.isRegularExpressionLiteral(node) && /\(\?<[=!]/.test(text))
      return lacking("lookbehind", javascript.regular_expressions.lookbehind_assertion);
    if (!ts.isIdentifier(node) || !isBuiltIn(node)) return [];
    if (!ts.isPropertyAccessExpression(parent) || parent.name !== node)
      return lacking(text, api[text] ?? api.Window[text] ?? javascript.builtins[text]);
    const isOptionalCall = ts.isCallExpression(parent.parent) && parent.parent.questionDotToken;
    return isOptionalCall ? [] : lackingMember(parent);
  }

  const found = [];
  function visit(node) {
    found.push(...lackingAt(node));
    ts.forEachChild(node, visit);
  }
  for (const file of files) ts.forEachChild(program.getSourceFile(file), visit);
  return [...new Set(found)];
}
