/** The theme follows the system until the user chooses, and the choice is stored. */
import { create } from "zustand";

type Theme = "light" | "dark";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export const useTheme = create<{ theme: Theme }>(() => ({ theme: "light" }));

const STORAGE_KEY = "resolvent.theme.v1";
let chosen = storedTheme();

function storedTheme(): Theme | undefined {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    return stored === "light" || stored === "dark" ? stored : undefined;
  } catch {
    return undefined;
  }
}

function applyTheme(): void {
  const theme = chosen ?? (prefersDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  useTheme.setState({ theme });
}

export function setTheme(theme: Theme): void {
  chosen = theme;
  applyTheme();
  try {
    localStorage.setItem(STORAGE_KEY, theme);
  } catch {
    // Where storage is refused, the choice lasts until the page is left.
  }
}

applyTheme();
prefersDark.addEventListener("change", applyTheme);
