/** The theme follows the system until the user chooses. */
import { create } from "zustand";

type Theme = "light" | "dark";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export const useTheme = create<{ theme: Theme }>(() => ({ theme: "light" }));

export function setTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  useTheme.setState({ theme });
}

function followSystem(): void {
  setTheme(prefersDark.matches ? "dark" : "light");
}

followSystem();
prefersDark.addEventListener("change", followSystem);
