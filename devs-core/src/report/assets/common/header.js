// The head of a page: its title, facts and notes, and the switch between light and dark.

/**
 * Facts too long for the header get a block of their own below it, which starts closed if it has several lines.
 * @param {string} title
 * @param {[string, string][]} facts
 * @returns {void}
 */
function showHeader(title, facts) {
  document.title = byId("title").textContent = title;
  for (const [label, text] of facts) {
    if (text.length <= 60 && !text.includes("\n")) {
      byId("facts").append(html("div", {}, html("dt", {}, label), html("dd", {}, text)));
    } else {
      const lines = text.replace(/^\n+/, "").trimEnd().split("\n");
      const summary = html(
        "summary",
        {},
        label,
        html("span", { class: "hint" }, shorten(lines.filter(Boolean).join(" · "), 120)),
      );
      const note = html("details", { class: "card note" }, summary, html("pre", {}, lines.join("\n")));
      note.open = lines.length === 1;
      byId("notes").before(note);
    }
  }
}

/**
 * Follows the system's theme until the reader picks the other one.
 * @param {() => void} changed Repaints whatever the style sheet cannot.
 * @returns {void}
 */
function followTheme(changed) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const chosen = document.documentElement.dataset;
  const other = () => ((chosen.theme ? chosen.theme === "dark" : system.matches) ? "light" : "dark");
  const label = () => (byId("theme").textContent = other() === "dark" ? "Dark" : "Light");
  system.onchange = () => {
    label();
    changed();
  };
  byId("theme").onclick = () => {
    chosen.theme = other();
    label();
    changed();
  };
  label();
}
