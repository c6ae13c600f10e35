// The official protocol. All text comes from `data` and is never markup.
#let data = json(sys.inputs.file)

#set document(title: data.title)
#set page(paper: "a4", flipped: true, margin: (x: 15mm, y: 16mm), numbering: "1 / 1")
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language)
#show heading: set text(size: 11.5pt)

#align(center, text(size: 16pt, weight: "bold", data.title))

#let show-grid(part) = {
  heading(part.title)
  // Tables with given widths line up with one another. The font is made small enough for all their characters to fit.
  let letters = part.widths.sum(default: 1)
  set text(size: calc.min(10pt, 267mm / letters / 0.5)) if part.widths.len() > 0
  table(
    columns: if part.widths.len() > 0 { part.widths.map(width => width * 1fr) } else {
      // Columns with long text share the remaining width.
      let longest = range(part.header.len()).map(at => calc.max(0, ..part.rows.map(row => row.at(at).clusters().len())))
      longest.map(length => if length > 18 or length == calc.max(..longest) { 1fr } else { auto })
    },
    align: part.numeric.map(numeric => horizon + if numeric { right } else { left }),
    stroke: 0.4pt,
    inset: (x: 0.4em, y: 4pt),
    table.header(..part.header.map(name => table.cell(fill: luma(235), strong(name)))),
    ..part.rows.flatten().map(cell => table.cell(breakable: false, cell)),
  )
  if part.note != "" { par(text(size: 10pt, part.note)) }
}

// Signatures must not be on a page with no results, so the last table is kept with them if both fit on one page.
#let last-grid = data.blocks.enumerate().filter(((_, part)) => part.type == "grid").map(array.first).at(-1, default: none)

#for (index, part) in data.blocks.enumerate() {
  if part.type == "grid" {
    // A short table is kept on one page. Its height is checked too, because a few rows of judges' reasons can fill a page.
    context {
      let most = if index == last-grid { 20 } else { 8 }
      let whole = part.rows.len() <= most and measure(show-grid(part), width: 267mm).height < 120mm
      block(breakable: not whole, sticky: whole and index == last-grid, above: 14pt, show-grid(part))
    }
  } else if part.type == "facts" {
    grid(columns: 2, gutter: 7pt, ..part.rows.map(((name, value)) => (name + ":", strong(value))).flatten())
  } else {
    block(sticky: true, part.text)
  }
}

#block(breakable: false, above: 12mm, grid(
  columns: (auto, 55mm, 70mm),
  column-gutter: 8mm,
  row-gutter: 9mm,
  align: bottom,
  ..data.signatories.map(signer => (
    signer.role,
    line(length: 100%, stroke: 0.5pt),
    if signer.name == "" { line(length: 100%, stroke: 0.5pt) } else { signer.name },
  )).flatten(),
))
