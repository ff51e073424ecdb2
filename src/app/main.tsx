import { createRoot } from "react-dom/client";
import { engine } from "./engine/client.ts";
import { followLinks } from "./job/link.ts";
import { keepOffline } from "./keeping/offline.ts";
import { keepSession } from "./keeping/session.ts";
import { App } from "./shell/App.tsx";
import { reloadForIsolation } from "./shell/isolation.ts";
import "./shell/theme.css";
import "./shell/layout.css";
import "./ui/controls.css";

// Nothing is shown until it is known that no reload is coming, so a reload can lose neither input nor a calculation.
void reloadForIsolation().then((reloading) => {
  if (reloading) return;
  engine.start();
  keepSession(followLinks());
  createRoot(document.getElementById("root")!).render(<App />);
  void keepOffline();
});
