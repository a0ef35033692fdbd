// Reads chosen, dropped or pasted data, and adds them to the queue of changes in changes.js.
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

  // Refuses too many or too large files before reading them. Only a name is sent, for the server's message.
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

  // Accept a file that is dropped anywhere on the page. Otherwise the browser would leave to open it.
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
