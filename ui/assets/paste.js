// A long paste goes to the server as a file. In the box it would freeze the browser, and above 25 MB jam the page.
function (longest, limit, name) {
  if (window.bootlabWatchesPastes) return;
  window.bootlabWatchesPastes = true;

  function divert(event) {
    if (!event.target.matches?.(".st-key-pasted textarea")) return;
    const entered = event.clipboardData?.getData("text/plain") ?? event.data ?? "";
    const text = event.type === "input" ? event.target.value : entered;
    const problem = document.querySelector(".bl-paste");
    problem.hidden = true;
    if (longest > text.length) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (event.type === "input") event.target.value = "";

    const file = new File([text], name, { type: "text/plain" });
    if (file.size > limit) {
      problem.textContent = `The pasted text is larger than the limit of ${limit >> 20} MB. Paste fewer rows or columns.`;
      problem.hidden = false;
      return;
    }
    const files = new DataTransfer();
    files.items.add(file);
    const uploader = document.querySelector(".st-key-upload input[type=file]");
    uploader.files = files.files;
    uploader.dispatchEvent(new Event("change", { bubbles: true }));
  }

  for (const type of ["paste", "beforeinput", "input"]) document.addEventListener(type, divert, true);
}
