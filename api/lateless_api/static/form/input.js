// The ways a problem reaches the page: chosen, dropped anywhere, or pasted anywhere.

import { byId } from "../dom.js";

const isField = (target) => target.closest?.("input:not([type=file]), textarea, #tasks, dialog");

export function watchForInput({ onFile, onText }) {
  byId("file").onchange = ({ target }) => {
    if (target.files.length) onFile(target.files[0]);
    // Without this, choosing the same file again after mending it would do nothing.
    target.value = "";
  };

  const highlight = (on) => document.body.classList.toggle("is-dragging", on);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => highlight(Boolean(event.relatedTarget)));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    // Where a browser gives a handle, the file can be read again after it is saved anew.
    const item = [...event.dataTransfer.items].find(({ kind }) => kind === "file");
    onFile(event.dataTransfer.files[0], isSecureContext ? item.getAsFileSystemHandle?.() : null);
  });

  addEventListener("paste", ({ target, clipboardData }) => {
    if (isField(target)) return;
    const [file] = clipboardData.files;
    const text = clipboardData.getData("text/plain");
    // Cells copied from a spreadsheet come as text, and also as a picture of them.
    if (file && !file.type.startsWith("image/")) onFile(file);
    else if (text.trim()) onText(text);
  });
}
