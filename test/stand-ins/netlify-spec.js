import Ajv from "ajv";
import { createRequire } from "node:module";

const { paths } = createRequire(import.meta.url)("@netlify/open-api/dist/swagger.json");
const ajv = new Ajv({ unknownFormats: "ignore", logger: false });

/** So that a key which the spec does not have is a fault too. */
function closed(schema) {
  const { allOf = [schema], items } = schema;
  if (items) return { ...schema, items: closed(items) };
  const properties = allOf.flatMap((part) => Object.entries(part.properties ?? {}));
  if (properties.length === 0) return schema;
  return {
    type: "object",
    properties: Object.fromEntries(properties.map(([key, value]) => [key, closed(value)])),
    additionalProperties: false,
  };
}

/** How a request differs from what Netlify has published. */
export function departuresFromSpec(method, url, body) {
  const path = url.pathname.replace("/api/v1", "");
  const route = Object.keys(paths).find(
    (one) => new RegExp(`^${one.replace(/\{\w+\}/g, "[^/]+")}$`).test(path) && paths[one][method],
  );
  if (!route) return [`${method} ${path} is unknown`];
  const parameters = [
    ...(paths[route].parameters ?? []),
    ...(paths[route][method].parameters ?? []),
  ];
  const inQuery = [...url.searchParams].filter(
    ([name, value]) =>
      !parameters.some(
        (one) => one.in === "query" && one.name === name && (one.enum?.includes(value) ?? true),
      ),
  );
  const schema = parameters.find((one) => one.in === "body")?.schema ?? false;
  const inBody =
    body === undefined || ajv.validate(schema && closed(schema), body) ? [] : ajv.errors;
  return [
    ...inQuery.map(([name]) => `${method} ${route} takes no ${name}`),
    ...inBody.map(
      ({ message, params }) => `${method} ${route}: ${params.additionalProperty ?? message}`,
    ),
  ];
}
