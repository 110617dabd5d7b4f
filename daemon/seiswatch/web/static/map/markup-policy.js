// The page forbids setting markup from strings. Leaflet does so twice: to test for SVG, and to label its scale bar.

const isHarmless = (text) => text === "<svg/>" || /^[\w .]*$/.test(text);

globalThis.trustedTypes?.createPolicy("default", { createHTML: (text) => (isHarmless(text) ? text : null) });
