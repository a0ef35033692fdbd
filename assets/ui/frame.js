// In another site's frame, a browser may deny the dashboard its storage or its cookie. This script runs first.
(() => {
  // The items are its own properties, as with the real storage. They last until the frame is loaded again.
  class StorageInMemory {
    getItem(key) {
      return Object.hasOwn(this, key) ? this[key] : null;
    }

    setItem(key, value) {
      this[key] = String(value);
    }

    removeItem(key) {
      delete this[key];
    }
  }

  for (const name of ["sessionStorage", "localStorage"]) {
    try {
      window[name].getItem("");
    } catch {
      Object.defineProperty(window, name, { value: new StorageInMemory() });
    }
  }

  // The server's cookie is hidden from scripts, so try one of each kind that it sets.
  const keepsCookies = () =>
    ["SameSite=None; Secure; Partitioned", "SameSite=Lax"].some((kind) => {
      document.cookie = `kcopula-probe=1; ${kind}`;
      const isKept = document.cookie.includes("kcopula-probe=");
      document.cookie = `kcopula-probe=; Max-Age=0; ${kind}`;
      return isKept;
    });

  if (window.top === window || keepsCookies()) return;
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const link = element("a", { href: location.href, target: "_blank", textContent: "Open it in a tab of its own." });
  const notice = element("div", { id: "frame-refused", className: "notice error", role: "alert" });
  notice.append("This browser does not let the dashboard keep your files and results inside another site's page.", link);
  Object.assign(notice.style, { position: "relative", zIndex: 2000, flexWrap: "wrap" }); // above the hidden "Skip" button
  document.body.prepend(notice);
})();
