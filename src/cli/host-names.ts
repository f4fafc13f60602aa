export const HOST_NAMES = ["netlify", "cloudflare", "github-pages", "vercel"] as const;
export type HostName = (typeof HOST_NAMES)[number];
export type WorkerHost = Exclude<HostName, "netlify">;
