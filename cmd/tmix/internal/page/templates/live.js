// Keeps the front page up to date. It changes only the nodes that differ, so
// focus, a selection and a screen reader's place all stay, and it never touches
// the form.
"use strict";

const EVERY_MS = 3000;

/** @param {Element} shown @param {Element} fresh */
function patchAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === shown.getAttribute(name)) continue; // the reader opens and shuts
    if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
  }
}

/** @param {ChildNode} shown @param {ChildNode} fresh */
function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (shown.nodeName !== fresh.nodeName) return shown.replaceWith(fresh);
  if (!(shown instanceof Element)) return void (shown.nodeValue = fresh.nodeValue);
  patchAttributes(shown, fresh);
  const have = [...shown.childNodes], want = [...fresh.childNodes];
  want.forEach((node, i) => (i < have.length ? patch(have[i], node) : shown.append(node)));
  have.slice(want.length).forEach((node) => node.remove());
}

/** @param {Document} fresh */
function show(fresh) {
  const news = fresh.getElementById("top").dataset.news;
  if (news !== document.getElementById("top").dataset.news) document.getElementById("news").textContent = news;
  document.title = fresh.title;
  for (const part of document.querySelectorAll("[data-live]")) patch(part, fresh.getElementById(part.id));
}

let version = "";

async function update() {
  const response = await fetch("./", { cache: "no-cache", signal: AbortSignal.timeout(30000) });
  if (!response.ok) throw new Error(response.statusText);
  const latest = response.headers.get("ETag"), html = await response.text();
  if (latest && latest === version) return;
  const fresh = new DOMParser().parseFromString(html, "text/html");
  // Another mixnet at this address must not appear under this one's name.
  if (fresh.querySelector(".fingerprint").textContent !== document.querySelector(".fingerprint").textContent) return location.reload();
  show(fresh);
  version = latest;
}

async function follow() {
  if (!document.hidden) document.getElementById("offline").hidden = await update().then(() => true, () => false);
  setTimeout(follow, EVERY_MS);
}

setTimeout(follow, EVERY_MS);
