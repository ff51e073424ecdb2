const RELEASE_MILLISECONDS = 60_000;

/** Saves `content` under a name made from `title`. */
export function download(title: string, ending: string, content: Blob | string): void {
  const stem = title.replace(/[^\p{L}\p{N}+-]+/gu, "-").replace(/^-+|-+$/g, "") || "resolvent";
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  anchor.download = `${stem}.${ending}`;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), RELEASE_MILLISECONDS);
}
