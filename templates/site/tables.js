// Adds sorting by column, and the search by call, to the tables in <section>s. The page is complete without it.
(() => {
  const language = document.documentElement.lang;
  const collator = new Intl.Collator(language, { numeric: true });
  const sections = [...document.querySelectorAll("main section")];
  const bodyRows = section => [...section.querySelectorAll("tr")].slice(1);

  // Returns the first number in a cell such as "13 314,25" or "41 / 45". An empty cell is less than any number.
  function numberIn(text) {
    const plain = language === "ru" ? text.replace(/\u00a0/g, "").replace(",", ".") : text.replace(/,/g, "");
    return text ? parseFloat(plain) : -Number.MAX_VALUE;
  }

  // The first click puts the best first: the first place, the greatest number, or the start of the alphabet.
  function sortBy(section, heading) {
    const column = heading.cellIndex, isNumeric = heading.style.textAlign === "right";
    const order = heading.getAttribute("aria-sort");
    const descending = order ? order === "ascending" : isNumeric && column > 0;
    const textOf = row => row.cells[column].textContent;
    const compare = isNumeric ? (a, b) => numberIn(a) - numberIn(b) : collator.compare;
    const rows = bodyRows(section).sort((a, b) => compare(textOf(a), textOf(b)) * (descending ? -1 : 1));
    rows.forEach(row => row.parentNode.append(row));
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  }

  for (const section of sections.filter(section => bodyRows(section).length > 1)) {
    for (const heading of section.querySelectorAll("th")) {
      const button = document.createElement("button");
      button.append(...heading.childNodes);
      heading.append(button);
      heading.classList.add("sortable");
      heading.addEventListener("click", () => sortBy(section, heading));
    }
  }

  // People type calls with spaces, with Cyrillic letters that look the same, and with a letter for the zero.
  const lookAlikes = "АВЕКМНРСТУХОOØ", readAs = "ABEKMHPCTYX000";
  const letters = text => [...text.toUpperCase().replaceAll(" ", "")];
  const fold = text => letters(text).map(letter => readAs[lookAlikes.indexOf(letter)] || letter).join("");

  const search = document.querySelector("#search"), input = search.querySelector("input");
  const texts = new Map(sections.flatMap(bodyRows).map(row => {
    const words = [...row.cells].filter(cell => cell.style.textAlign !== "right").map(cell => cell.textContent);
    return [row, fold(words.join("\n"))];
  }));

  function filter() {
    const query = fold(input.value);
    for (const [row, text] of texts) row.hidden = !text.includes(query);
    for (const section of sections) section.hidden = bodyRows(section).every(row => row.hidden);
    search.querySelector("output").hidden = sections.some(section => !section.hidden);
    for (const contents of document.querySelectorAll(".contents")) contents.hidden = query !== "";
  }

  input.addEventListener("input", filter);
  addEventListener("pageshow", filter); // the browser restores the query when the reader comes back
  search.hidden = false;
})();
