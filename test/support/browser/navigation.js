import { expect } from "vitest";

/** Follows a link to another post and comes back, with no page load. Then sends one comment. */
export async function expectEnhancedThroughNavigation(page, linkName, onOtherPost) {
  const box = page.getByLabel("Comment", { exact: true });
  const path = () => page.locator(".postbag").getAttribute("data-path");
  async function preview(word) {
    await box.fill(`*${word}*`);
    await page.getByRole("button", { name: "Preview" }).tap();
    await page.locator(".postbag-preview em", { hasText: word }).waitFor();
  }

  await preview("first");
  const first = await path();
  await page.evaluate(() => (window.isSameLoad = true));
  await page.getByRole("link", { name: linkName }).first().tap();
  await expect.poll(path).not.toBe(first);
  await page.locator(".postbag").scrollIntoViewIfNeeded();
  await onOtherPost?.();
  expect(await box.inputValue()).toBe("");
  await preview("second");

  await page.goBack();
  await expect.poll(path).toBe(first);
  await expect.poll(() => box.inputValue()).toBe("*first*");
  await preview("third");
  await page.getByRole("button", { name: "Send comment" }).tap();
  await page.locator(".postbag-awaiting").waitFor();
  expect(await page.evaluate(() => window.isSameLoad)).toBe(true);
}
