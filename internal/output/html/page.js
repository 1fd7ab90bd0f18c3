"use strict";
{
  const reach = 24; // how near a point the pointer must be, in pixels
  const floater = (className) =>
    document.body.appendChild(Object.assign(document.createElement("div"), { className, hidden: true }));
  const tip = floater("tip");
  const spot = floater("spot");

  // A <title> shows late, and never on a touch screen, so its text is taken over.
  const pointsOf = (drawing) => {
    for (const title of drawing.querySelectorAll("title")) {
      title.parentNode.dataset.tip = title.textContent;
      title.remove();
    }
    return drawing.querySelectorAll("[data-tip]:not(rect)");
  };

  const nearestPoint = (drawing, event) => {
    let nearest = null;
    for (const element of pointsOf(drawing)) {
      const box = element.getBoundingClientRect();
      const x = box.x + box.width / 2;
      const y = box.y + box.height / 2;
      const distance = Math.hypot(x - event.clientX, y - event.clientY);
      if (distance <= (nearest?.distance ?? reach)) nearest = { x, y, distance, text: element.dataset.tip };
    }
    return nearest;
  };

  const showValues = (event) => {
    const drawing = event.target.closest(".panels svg");
    const point = drawing && nearestPoint(drawing, event);
    const area = event.target.matches("rect[data-tip]") && !(point?.distance < reach / 4);
    const text = area ? event.target.dataset.tip : point?.text;
    tip.hidden = !text;
    spot.hidden = !point || area;
    if (!text) return;
    if (point) Object.assign(spot.style, { left: `${point.x}px`, top: `${point.y}px` });
    tip.textContent = text;
    tip.style.left = "0";
    const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room))}px`;
    tip.style.top = `${Math.max(4, event.clientY - tip.offsetHeight - 16)}px`;
  };

  const singleOut = (event) => {
    for (const series of document.querySelectorAll(".dimmed")) series.classList.remove("dimmed");
    const entry = event.target.closest(".legend svg")?.querySelector("[data-series]");
    for (const series of entry?.closest(".part").querySelectorAll("[data-series]") ?? []) {
      series.classList.toggle("dimmed", series.dataset.series !== entry.dataset.series);
    }
  };

  document.body.addEventListener("pointermove", showValues);
  document.body.addEventListener("pointerdown", showValues);
  document.body.addEventListener("pointerover", singleOut);
  addEventListener("scroll", () => (tip.hidden = spot.hidden = true));
}
