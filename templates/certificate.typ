// A diploma, commendation or certificate: one A4 page. All text comes from `data` and is never markup.
#let data = json(sys.inputs.file)
#let line-width = 229mm
#let navy = rgb("#1f3a5f")
// Gold, silver or bronze for the first three places, and blue otherwise.
#let metal = (rgb("#b08a2e"), rgb("#7f8a99"), rgb("#a9683a")).at(
  if data.place > 0 { data.place - 1 } else { 3 },
  default: rgb("#4a78a8"),
)

// Draws a double frame with radio waves in two corners. Typst caches a function, so it is drawn once for each colour.
#let frame(metal) = {
  place(rect(width: 100%, height: 100%, fill: rgb("#fdfbf5")))
  for ring in range(1, 10) {
    let pen = 0.6pt + metal.transparentize(35% + ring * 6%)
    place(curve(stroke: pen, ..for (corner, radius) in ((13mm, ring * 7mm), (100% - 13mm, ring * -7mm)) {
      let (far, bend) = (corner + radius, corner + radius * 0.5523) // a quarter of a circle
      (curve.move((far, corner)), curve.cubic((far, bend), (bend, far), (corner, far)))
    }))
  }
  place(center + horizon, rect(width: 100% - 20mm, height: 100% - 20mm, stroke: 3pt + navy))
  place(center + horizon, rect(width: 100% - 26mm, height: 100% - 26mm, stroke: 0.9pt + metal))
}

// Draws a radio mast, which is used if the organiser has no logo.
#let emblem(metal) = box(width: 30mm, height: 20mm, {
  let mast = (curve.move((11mm, 20mm)), curve.line((15mm, 7mm)), curve.line((19mm, 20mm)))
  let braces = (curve.move((11mm, 20mm)), curve.line((17.5mm, 15mm)), curve.line((13.6mm, 11.5mm)))
  let waves = for reach in (-3, -2, -1, 1, 2, 3) {
    let (x, half) = (15mm + reach * 2.8mm, calc.abs(reach) * 2mm)
    (curve.move((x, 6.5mm - half)), curve.quad((x + reach * 1.4mm, 6.5mm), (x, 6.5mm + half)))
  }
  place(curve(stroke: (paint: metal, thickness: 1.3pt, cap: "round", join: "round"), ..mast, ..braces, ..waves))
  place(dx: 13.7mm, dy: 5.2mm, circle(radius: 1.3mm, fill: metal))
})

// Sets the text at the largest size, up to `size`, at which it fits `height` and its longest word fits `width`.
#let fit(words, size, height, width: line-width, ..style) = {
  let sized(part, size) = text(size: size, ..style, part)
  let boxed(size) = block(width: width, height: height, align(center + horizon, sized(words, size)))
  // Measuring is slow, so it is skipped for short text. No character is wider than 1.5 times the font size.
  let is-short(part, size) = part.clusters().len() * size * 1.5 <= width
  if is-short(words, size) and "\n" not in words { return boxed(size) }
  let longest = words.split(" ").sorted(key: word => word.clusters().len()).last()
  context {
    let size = size
    while size > 4pt and (
      measure(sized(words, size), width: width).height > height - 2mm
        or (not is-short(longest, size) and measure(sized(longest, size)).width > width)
    ) { size *= 0.93 }
    boxed(size)
  }
}

#set page(
  paper: "a4",
  flipped: true,
  margin: (x: (297mm - line-width) / 2, y: 20mm),
  background: if data.background == none { frame(metal) } else {
    image(data.background, width: 100%, height: 100%, fit: "cover")
  },
)
#set text(font: "Libertinus Serif", lang: data.language, fill: navy, hyphenate: false)
#set par(leading: 0.45em)
#set block(spacing: 0pt)
#set align(center)

#v(1fr)
#block(height: 21mm, if data.logo == none { pdf.artifact(emblem(metal)) } else {
  image(data.logo, height: 21mm, width: 80mm, fit: "contain")
})
#fit(data.contest, 16pt, 16mm, width: line-width - 48mm)
#fit(upper(data.title), 52pt, 21mm, weight: "bold", tracking: 5pt)
#if data.subtitle != "" { fit(data.subtitle, 21pt, 10mm, fill: metal, weight: "bold") }
#v(1mm)
#fit(data.lead, 15pt, 9mm, style: "italic")
#fit(data.name, 33pt, 17mm, weight: "bold")
#line(length: 45%, stroke: 0.7pt + metal)
#v(2mm)
// A no-break space keeps a team member's call on one line with the name after it.
#fit(data.detail.replace(" (", "\u{a0}("), 20pt, 12mm, slashed-zero: true)
#fit(data.achievement, 16pt, 15mm)
#if data.champion != "" { fit(data.champion, 21pt, 9mm, fill: metal, weight: "bold") }
#if data.prizes != "" { fit(data.prizes, 14pt, 8mm, weight: "bold") }
#v(1fr)
#if data.signatories.len() > 0 {
  pad(x: 22mm, grid(
    columns: data.signatories.map(_ => 1fr),
    column-gutter: 12mm,
    ..data.signatories.map(signer => {
      v(5mm)
      line(length: calc.min(55mm, 150mm / data.signatories.len()), stroke: 0.5pt + navy)
      layout(cell => fit(signer.role + "\n" + signer.name, 11pt, 13mm, width: cell.width))
    }),
  ))
}
#fit(data.issuer + " · " + data.dates, 12pt, 7mm, width: line-width - 70mm)
// This comes last for speed: everything after a setting that differs between certificates is laid out again for each.
#set document(title: data.title + ": " + data.name)
