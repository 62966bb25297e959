// The API key: asked for when the server wants one, and kept for as long as the tab is open.

const STORED_AS = "fuzzytp.key";
const dialog = document.getElementById("key-prompt");
const input = document.getElementById("key");
const forget = document.getElementById("forget-key");
let asking = null;

export const storedKey = () => sessionStorage.getItem(STORED_AS);

/** Whether a key was given. Requests that are refused together share one prompt. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    document.getElementById("key-refused").hidden = !storedKey();
    sessionStorage.removeItem(STORED_AS);
    dialog.addEventListener("close", resolve, { once: true });
    dialog.showModal();
  }).then(() => {
    asking = null;
    input.value = "";
    forget.hidden = !storedKey();
    return Boolean(storedKey());
  });
  return asking;
}

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem(STORED_AS, input.value.trim());
  dialog.close();
});

forget.hidden = !storedKey();
forget.addEventListener("click", () => {
  sessionStorage.removeItem(STORED_AS);
  location.reload();
});
