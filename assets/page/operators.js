// The owners of networks, from the table that Go's package operator also reads. A cell
// only claims its PLMN, so the digits are always shown too.

/** @type {Map<string, string>} by PLMN or, for all of its networks, by MCC */
let names = new Map();

/** Until it has worked, networks go by their digits. */
export async function loadOperators() {
  if (names.size > 0) return;
  const response = await fetch(new URL("third_party/operators/operators.json", import.meta.url));
  names = new Map(Object.entries(await response.json()));
}

/** @param {string} plmn */
export const operatorName = (plmn) => `${names.get(plmn) ?? names.get(plmn.split("-")[0]) ?? "Network"} ${plmn}`;

/** @param {string[] | null | undefined} plmns */
export const operatorNames = (plmns) => (plmns ?? []).map(operatorName).join(", ");

/** @param {string} plmn */
export const isTestNetwork = (plmn) => /^(001|999)-/.test(plmn);
