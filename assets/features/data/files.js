// Files and cells on their way to the Data page's queue of changes.
(() => {
  const kcopula = (window.kcopula ??= {});
  const mainBox = () => document.getElementById("data-upload-box");

  function contentsOf(file) {
    return new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve({ name: file.name, contents: reader.result });
      reader.onerror = reject;
      reader.readAsDataURL(file);
    });
  }

  // Stops files before they are read into memory or sent, and has the server say why.
  function turnAway(files, box) {
    const most = box.querySelector("input").multiple ? 2 : 1;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (files.length <= most && size <= Number(box.dataset.maxBytes)) return false;
    kcopula.submitChange({ too_large: { name: files[0].name, count: files.length } });
    return true;
  }

  function take(files, box) {
    if (!files.length || turnAway(files, box)) return;
    const read = Promise.all(files.map(contentsOf));
    kcopula.submitChange(read.then((sent) => ({ slot: box.dataset.slot, files: sent })));
  }

  Object.assign((kcopula.actions ??= {}), {
    join: () => document.querySelector("#data-upload-2 input").click(),
    paste() {
      const cells = document.querySelector(".paste textarea").value;
      if (!turnAway([new Blob([cells])], mainBox())) kcopula.submitChange({ cells });
    },
  });

  function takeChosen(event) {
    const box = event.target.closest?.("[data-max-bytes]");
    if (!box) return;
    event.stopPropagation();
    take([...event.target.files], box);
    event.target.value = ""; // or else the same file could not be chosen again
  }
  addEventListener("change", takeChosen, true);

  // A file that misses the drop zone is meant for it. The browser would leave the page to open it.
  function takeDropped(event) {
    if (!mainBox() || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (event.type !== "drop") return;
    event.stopPropagation();
    take([...event.dataTransfer.files], event.target.closest?.("[data-max-bytes]") ?? mainBox());
    event.target.dispatchEvent(new DragEvent("dragleave", { bubbles: true, dataTransfer: event.dataTransfer }));
  }
  for (const type of ["dragover", "drop"]) addEventListener(type, takeDropped, true);
})();
