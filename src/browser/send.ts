import { noteSent } from "./awaiting.ts";
import { saveDraft } from "./draft.ts";
import { choose, element, field, fieldsOf, htmlIn } from "./page.ts";

const TIME_OUT = 20_000;

/** Previews and sends the comment without leaving the page. */
export function sendInPlace(form: HTMLFormElement, path: string, onSent: () => void): void {
  const labels = form.dataset;
  const status = element("p", "postbag-status");
  const preview = element("div", "postbag-text postbag-preview");
  const button = element("button", "", labels.preview);
  status.role = preview.role = "status";
  preview.dir = "auto";
  button.type = "button";
  form.querySelector(".postbag-buttons")?.append(button);
  form.append(preview, status);

  const post = (address: string, body: URLSearchParams): Promise<Response | undefined> =>
    fetch(address, { method: "POST", body, signal: AbortSignal.timeout(TIME_OUT) }).catch(
      () => undefined,
    );

  async function showPreview(): Promise<void> {
    const comment = field(form, "comment");
    if (!comment?.reportValidity()) return;
    const reply = await post(
      "/postbag/api/preview",
      new URLSearchParams({ comment: comment.value }),
    );
    const html = htmlIn(await reply?.json().catch(() => undefined));
    preview.innerHTML = html ?? "";
    status.textContent = html ? "" : (labels.noPreview ?? "");
  }

  let state: "ready" | "sending" | "failed" = "ready";
  async function send(): Promise<void> {
    const fields = fieldsOf(form);
    state = "sending";
    const reply = await post(form.action, fields);
    state = reply?.ok ? "ready" : "failed";
    status.textContent = (reply?.ok ? labels.sent : labels.notSent) ?? "";
    if (!reply?.ok) return;
    noteSent(path, fields, Date.parse(reply.headers.get("date") ?? "") || Date.now());
    const comment = field(form, "comment");
    if (comment) comment.value = preview.innerHTML = "";
    choose("");
    form.dispatchEvent(new Event("change", { bubbles: true }));
    saveDraft(form, path);
    onSent();
    [...document.querySelectorAll(".postbag-awaiting")].pop()?.scrollIntoView({ block: "center" });
  }

  button.addEventListener("click", () => void showPreview());
  form.addEventListener("submit", (event) => {
    // After a failure the browser sends it, and shows whatever the server has to say.
    if (state !== "failed") event.preventDefault();
    if (state === "ready") void send();
  });
}
