// The names of some large networks, by their identities of ITU-T E.212. A cell
// only claims its PLMN, so the digits are always shown too.

/** @type {Record<string, string | undefined>} */
const operators = {
  "204-04": "Vodafone", "204-08": "KPN", "204-16": "Odido",
  "208-01": "Orange", "208-10": "SFR", "208-15": "Free", "208-20": "Bouygues Telecom",
  "214-01": "Vodafone", "214-03": "Orange", "214-07": "Movistar",
  "222-01": "TIM", "222-10": "Vodafone", "222-88": "Wind Tre",
  "228-01": "Swisscom", "228-02": "Sunrise", "228-03": "Salt",
  "232-01": "A1", "232-03": "Magenta", "232-05": "Drei",
  "234-10": "O2", "234-15": "Vodafone", "234-20": "Three", "234-30": "EE",
  "262-01": "Telekom", "262-02": "Vodafone", "262-03": "O2", "262-23": "1&1",
  "302-220": "Telus", "302-610": "Bell", "302-720": "Rogers",
  "310-260": "T-Mobile", "310-410": "AT&T", "311-480": "Verizon", "313-100": "FirstNet", "313-340": "Dish",
  "440-10": "NTT Docomo", "440-11": "Rakuten", "440-20": "SoftBank", "440-50": "KDDI", "440-51": "KDDI", "440-54": "KDDI",
  "450-05": "SK Telecom", "450-06": "LG U+", "450-08": "KT",
  "460-00": "China Mobile", "460-01": "China Unicom",
  "505-01": "Telstra", "505-02": "Optus", "505-03": "Vodafone",
  "525-01": "Singtel", "525-03": "M1", "525-05": "StarHub",
};

/** @param {string} plmn */
export function operatorName(plmn) {
  if (plmn.startsWith("001-")) return `Test network ${plmn}`;
  if (plmn.startsWith("999-")) return `Private network ${plmn}`;
  return `${Object.hasOwn(operators, plmn) ? operators[plmn] : "Network"} ${plmn}`;
}

/** @param {string[] | null | undefined} plmns */
export const operatorNames = (plmns) => (plmns ?? []).map(operatorName).join(", ");

/** @param {string} plmn */
export const isTestNetwork = (plmn) => /^(001|999)-/.test(plmn);
