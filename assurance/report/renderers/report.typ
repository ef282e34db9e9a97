// Lays out document.json. Strings from JSON are shown as they are, never evaluated.
// layout.py knows the sizes and spaces of page one: change both together.
#let doc = json("document.json")
#let (ink, muted, alert) = (rgb("#1b2430"), rgb("#4c5663"), rgb("#b3402a"))
#let (shade, blush, rule) = (rgb("#eef1f4"), rgb("#fbe9e5"), 0.5pt + rgb("#c9ced4"))

#set document(title: doc.title)
#set text(font: "DejaVu Sans", size: 9pt, fill: ink, lang: "en", hyphenate: false, ligatures: false)
#set text(top-edge: 0.98em, bottom-edge: -0.3em)
#set par(leading: 0pt, spacing: 5pt)
#set list(spacing: 2pt, body-indent: 6pt)
#set page(
  paper: "a4",
  margin: 20mm,
  header: align(right, text(size: 7.5pt, fill: muted, doc.header)),
  footer: context text(size: 7.5pt, fill: muted, grid(
    columns: (1fr, auto), gutter: 2em, doc.footer,
    [Page #counter(page).display() of #counter(page).final().first()],
  )),
)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 16pt, below: 5pt)
#show heading.where(level: 2): set text(size: 10pt)
#show heading.where(level: 2): set block(above: 10pt, below: 4pt)
#pdf.attach("manifest.json", mime-type: "application/json", description: "Inputs and results, for assurance verify")

#let runs(pieces) = pieces.map(((piece, address, anchor)) => {
  if address + anchor == "" { piece } else {
    link(if anchor == "" { address } else { label(anchor) }, text(fill: rgb("#22598f"), piece))
  }
}).join()

#let letters(nested) = nested.flatten().sum(default: "").len()
#let anchored(e, body) = if e.anchor == "" { body } else [#body#label(e.anchor)]
#let caption(e) = text(size: 8pt, fill: muted)[#strong(e.mark + ".") #e.caption]

#let tabulate(e, space, padding: 2.5pt, stroke: (x: none, y: rule)) = {
  set text(size: 8pt)
  // A short table stays whole; a long one breaks between rows, and repeats its header.
  set table.cell(breakable: false) if e.rows.flatten().all(piece => piece.len() < 600)
  block(above: space, below: space, breakable: e.rows.len() > 10 or letters(e.rows) > 1200, {
    if e.anchor != "" { anchored(e, block(sticky: true, below: 3pt, caption(e))) }
    table(
      columns: e.shares.map(share => share * 1fr),
      stroke: stroke,
      inset: (x: 4pt, y: padding),
      ..if e.header.len() > 0 { (table.header(..e.header.map(cell => table.cell(fill: shade, strong(cell)))),) },
      ..e.rows.enumerate().map(((index, row)) => row.map(cell => {
        if index in e.marked { table.cell(fill: blush, strong[#runs(cell)]) } else [#runs(cell)]
      })).flatten(),
    )
  })
}

// A picture that is taller than the page would be cut off, so it is made narrower.
#let share(e) = calc.min(1, 1.42 / e.proportions)
#let height(e) = e.proportions * share(e) * 170mm
#let is-tall(e) = "proportions" in e and height(e) > 90mm

#let lay-out(elements, front: false) = for (e, next) in elements.zip(elements.slice(calc.min(1, elements.len())) + ((kind: ""),)) {
  let space = if front { 6pt } else { 9pt }
  if e.kind == "Heading" and front {
    block(above: 8pt, below: 2pt, text(size: 9.5pt, weight: "bold", e.text))
  } else if e.kind == "Heading" {
    anchored(e, heading(level: e.level, e.mark + "\u{2003}" + e.text))
  } else if e.kind == "Paragraph" {
    let body = if e.small { text(size: if front { 7.5pt } else { 8pt }, fill: muted)[#runs(e.text)] } else [#runs(e.text)]
    block(sticky: not front and next.kind not in ("Heading", "") and not is-tall(next) and letters(e.text) < 600, body)
  } else if e.kind == "VerdictBox" {
    let edge = if e.supported { ink } else { alert }
    let fill = if e.supported { shade } else { blush }
    block(width: 100%, above: space, below: space, inset: (x: 10pt, y: 6pt), fill: fill, stroke: (left: 5pt + edge, rest: 1pt + edge), {
      text(size: 12pt, weight: "bold", e.text)
      for line in e.lines { parbreak() + runs(line) }
    })
  } else if e.kind == "Bullets" {
    list(..e.items.map(item => [#runs(item)]))
  } else if e.kind == "Formula" {
    block(width: 100%, inset: 7pt, fill: shade, breakable: false, text(size: 9.5pt, raw(e.text, block: true)))
  } else if e.kind == "PrintedTable" {
    tabulate(e, space, padding: if front { 2pt } else { 2.5pt })
  } else {
    let picture = anchored(e, block(breakable: false, above: space, below: space, {
      block(below: 2pt, if e.file == "" { box(height: height(e)) } else { image(e.file, width: share(e) * 100%, alt: e.caption) })
      caption(e)
    }))
    if is-tall(e) {
      // If it would leave most of a page empty, it goes to the next page, and the text after it fills this one.
      block(height: 0pt, above: 0pt, below: 0pt, [#metadata(none)#label("before-" + e.anchor)])
      context {
        let left = 277mm - locate(label("before-" + e.anchor)).position().y
        if left > 100mm and left < calc.min(height(e) + 10mm, 250mm) { place(top, float: true, picture) } else { picture }
      }
    } else { picture }
  }
}

#place(hide(heading(level: 1, "Summary")))
#{
  set text(size: 8.5pt)
  set par(spacing: 3pt)
  set list(spacing: 1.5pt)
  let body = block(width: 170mm, {
    block(text(size: 15pt, weight: "bold", doc.title))
    block(text(fill: muted, doc.subtitle))
    lay-out(doc.front, front: true)
  })
  // The text is already cut to fit. A system font can still be larger than it was taken to be.
  context if measure(body).height > 256mm { scale(y: 256mm, x: auto, reflow: true, body) } else { body }
}

#pagebreak()
#heading(level: 1, "Document control")
#for e in doc.control { tabulate(e, 6pt, padding: 4.5pt, stroke: rule) }
#heading(level: 1, "Contents")
#for e in doc.elements.filter(e => e.kind == "Heading") {
  let entry = context grid(
    columns: (56pt, 1fr, 20pt),
    pad(left: (e.level - 1) * 10pt, e.mark),
    [#e.text #box(width: 1fr, repeat(gap: 3pt, text(fill: muted, weight: "regular", ".")))],
    align(right + bottom, str(locate(label(e.anchor)).page())),
  )
  block(above: if e.level == 1 { 3pt } else { 0.5pt }, below: 0pt, link(label(e.anchor), if e.level == 1 { strong(entry) } else { entry }))
}

#lay-out(doc.elements)

#context [#metadata(doc.elements.filter(e => e.kind == "Heading").map(e => locate(label(e.anchor)).page()))<pages>]
