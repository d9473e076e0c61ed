// The link to what the page shows, and the frame that embeds it.

import { MAX_LINK } from "./address";
import { element, make } from "./dom";
import { ALL_KEYS, writeLink, type State, type Store } from "./state";

export function connectSharing(store: Store, shared: (state: State) => State): void {
  const details = element<HTMLDetailsElement>("share");
  const link = element<HTMLInputElement>("link");
  const frame = element<HTMLInputElement>("frame");
  const status = element("share-status");
  const whole = element<HTMLAnchorElement>("whole-page");
  const update = (): void => {
    // To encode a long program at every key would slow the typing.
    if (!details.open && !whole.offsetParent) return;
    const address = location.href.split("#")[0] + writeLink(shared(store.state));
    const fits = address.length <= MAX_LINK;
    const attributes = { src: `${address}&embed=1`, title: "evaldiff", width: "100%", height: "640", loading: "lazy" };
    link.value = whole.href = fits ? address : "";
    frame.value = fits ? make("iframe", attributes).outerHTML : "";
    status.textContent = fits ? "" : "This program is too long for a link.";
  };
  store.watch(ALL_KEYS, update);
  details.addEventListener("toggle", update);
  for (const field of [link, frame]) {
    element(`copy-${field.id}`).addEventListener("click", async () => {
      if (!field.value) return;
      field.select();
      try {
        await navigator.clipboard.writeText(field.value);
        status.textContent = "Copied.";
      } catch {
        status.textContent = "The browser does not let this page copy. The text is selected for you to copy.";
      }
    });
  }
}
