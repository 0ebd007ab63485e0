// Scenarios that are too large to keep as files.

/** A network with one supplier, ten warehouses and many customers. @param {number} customers */
export function largeScenario(customers) {
  /** @param {number} index */
  const place = (index) => ({ lat: 36 + ((index * 0.618034) % 1) * 20, lon: -5 + ((index * 0.754878) % 1) * 35 });
  const warehouses = Array.from({ length: 10 }, (_, index) => ({
    id: `Depot ${index + 1}`,
    role: "warehouse",
    ...place(index),
  }));
  const shops = Array.from({ length: customers }, (_, index) => ({
    id: `Shop ${index + 1}`,
    role: "customer",
    ...place(index + 10),
  }));
  return {
    format: 1,
    name: `${customers} shops`,
    days: 30,
    products: [{ id: "Item" }],
    sites: [{ id: "Plant", role: "supplier", lat: 50, lon: 10 }, ...warehouses, ...shops],
    lanes: [
      ...warehouses.map(({ id }) => ({ from: "Plant", to: id })),
      ...shops.map(({ id }, index) => ({ from: warehouses[index % 10].id, to: id })),
    ],
    stock: warehouses.map(({ id }) => ({
      site: id,
      product: "Item",
      policy: { base_stock: { level: customers } },
      holding_cost: 1,
    })),
    demand: shops.map(({ id }, index) => ({ site: id, product: "Item", quantity: 1 + (index % 7) })),
  };
}

/**
 * A central warehouse and regional ones, each with every product and a target for it. Rates, values and targets vary.
 * @param {number} products @param {number} sites @param {number} days
 */
export function manyProducts(products, sites = 10, days = 365) {
  const items = Array.from({ length: products }, (_, index) => ({
    product: `Item ${index + 1}`,
    rate: Math.round(10 * 40 ** ((index * 0.618034) % 1)) / 10,
    holding: Math.round(50 ** ((index * 0.754878) % 1)) / 200,
    min: [0.9, 0.95, 0.98][index % 3],
  }));
  const regions = Array.from({ length: sites - 1 }, (_, index) => ({
    site: `Region ${index + 1}`,
    lead: 1 + (index % 4),
  }));
  const pairs = items.flatMap((item) => regions.map((region) => ({ ...item, ...region })));
  /** @param {number} rate @param {number} cover */
  const policy = (rate, cover) => ({
    min_max: { reorder_point: Math.ceil(rate * cover), order_up_to: Math.ceil(rate * (cover + 14)) },
  });
  return {
    format: 1,
    name: `${products} products at ${sites} sites`,
    days,
    warm_up_days: Math.round(days / 12),
    products: items.map(({ product }) => ({ id: product })),
    sites: [
      { id: "Plant", role: "supplier" },
      ...["Centre", ...regions.map(({ site }) => site)].map((id) => ({ id, role: "warehouse" })),
    ],
    lanes: [
      { from: "Plant", to: "Centre", lead_time: 7 },
      ...regions.map(({ site, lead }) => ({ from: "Centre", to: site, lead_time: lead })),
    ],
    stock: [
      ...items.map(({ product, rate, holding }) => ({
        site: "Centre",
        product,
        policy: policy(rate * regions.length, 14),
        holding_cost: holding,
        order_cost: 60,
      })),
      ...pairs.map(({ site, product, rate, holding, lead }) => ({
        site,
        product,
        policy: policy(rate, lead + 5),
        holding_cost: 2 * holding,
        order_cost: 10,
      })),
    ],
    demand: pairs.map(({ site, product, rate }) => ({ site, product, quantity: { poisson: { mean: rate } } })),
    targets: pairs.map(({ site, product, min }) => ({ measure: "fill_rate", site, product, min })),
  };
}
