// Made-up order lines, as a shop's system exports them, for measuring the readers.

/** Over two years, with a credit for every fiftieth. @param {number} count @param {number} products */
export function orderLines(count, products) {
  let seed = 1;
  const below = (/** @type {number} */ limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const lines = Array.from({ length: count }, (_, row) => {
    const moment = new Date(Date.UTC(2023, 0, 1) + (row / count) * 730 * 86_400_000).toISOString();
    const [product, units] = [below(1 + below(products)), (1 + below(24)) * (row % 50 === 49 ? -1 : 1)];
    const text = `"SET OF ${product % 12} ENAMEL STORAGE TINS, NO ${product}"`;
    const when = moment.slice(0, 19).replace("T", " ");
    return `${500_000 + (row >> 4)},${20_000 + product},${text},${units},${when},${1 + (product % 9)}.25,${12_000 + below(4000)},Netherlands`;
  });
  return ["Invoice,StockCode,Description,Quantity,InvoiceDate,Price,Customer ID,Country", ...lines].join("\n");
}
