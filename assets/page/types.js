// The server's objects, as far as the page reads them. docs/events.schema.json
// and docs/openapi.yaml have them in full.

/** @typedef {"air" | "replay" | "sim"} Origin */
/** @typedef {"no-samples" | "searching" | "ssb" | "mib" | "listening"} Stage */
/** @typedef {"good" | "off-air" | "wait" | "warn" | "bad"} Tone */
/** @typedef {{type?: string, rat?: string, pci: number, ssb_hz?: number, centre_hz?: number}} CellName */

/**
 * @typedef {object} Area
 * @property {[number, number][][] | null} polygons
 * @property {{lat: number, lon: number, radius_m: number}[] | null} circles
 */

/** @typedef {[number, number]} Position latitude and longitude */
/** @typedef {{state?: "on_air" | "ended" | "not_listening", last_heard?: string, repeats?: number, period_s?: number}} Airing how one cell sends a warning */
/** @typedef {CellName & Airing & {station: string, plmns?: string[], nci?: number, time: string, position?: Position}} Sighting */
/** @typedef {CellName & Airing & {type: "broadcast", t: number, last_t: number, id: string, origin: Origin, time?: string, radio?: string}} Broadcast */

/**
 * @typedef {object} Evidence
 * @property {"corroborated" | "single" | "unchecked"} level
 * @property {number} cells
 * @property {number} operators
 * @property {number} stations
 * @property {{code: string, message: string}[]} odd_signs
 */

/**
 * @typedef {object} AlertEvent
 * @property {"alert"} type
 * @property {number} t
 * @property {string} id
 * @property {string} [rat]
 * @property {number} pci
 * @property {number} [ssb_hz]
 * @property {string[]} [plmns]
 * @property {number} sib
 * @property {number} [lte_sib]
 * @property {number} message_id
 * @property {number} serial_number
 * @property {string} name
 * @property {string} system
 * @property {string} severity
 * @property {string} [urgency]
 * @property {string} [certainty]
 * @property {boolean} test
 * @property {string} text
 * @property {string} [language]
 * @property {string} [warning_type]
 * @property {number} [dcs]
 * @property {Area} [area]
 * @property {boolean} [inside]
 * @property {string} group
 * @property {string} [replaces]
 * @property {string[]} [defects]
 * @property {string[]} [segments_hex]
 * @property {string} [area_hex]
 * @property {Origin} origin
 * @property {string} [time] given by a recording that has a date
 */

/**
 * An alert with what is known of it. One that has just come over the stream has
 * no seq and no evidence yet; one that the history could not store has seq 0.
 * @typedef {AlertEvent & {first_heard: string, last_heard: string, sightings: Sighting[], seq?: number, replaced_by?: string, evidence?: Evidence}} Alert
 */

/**
 * @typedef {CellName & {stage: Stage, reason?: string, lost?: boolean, away?: boolean, snr_db: number, ppm: number, last_sib1_t?: number}} CellState
 * @typedef {object} Status
 * @property {"status"} type
 * @property {number} t
 * @property {Origin} origin
 * @property {string} device
 * @property {Stage} stage
 * @property {string} [reason]
 * @property {number} gain_db
 * @property {number} level_dbfs
 * @property {number} overruns
 * @property {{rat?: string, band: number, step: number, steps: number}} [scan]
 * @property {{hz: number, share: number, cell?: {rat?: string, pci: number, plmns?: string[]}}[]} [watched]
 * @property {CellState[] | null} cells
 * @property {string} [time] given by a recording that has a date
 * @property {Position} [position]
 * @property {string} [radio] one of several; a status without it sums them up
 */

/**
 * @typedef {CellName & {plmns: string[] | null, tac: number | null, bands: number[] | null, other_bands?: number[], barred?: boolean,
 *   hex: string, full?: object, si?: {sibs: number[] | null, period_frames: number, broadcasting: boolean}[]} &
 *   ({type: "sib1", nci: number, si_window_slots?: number} | {type: "lte_sib1", eci: number, si_window_ms?: number})} SIB1
 * @typedef {CellName & ({type: "cell", gscn?: number, scs_khz: number, common_scs_khz: number, k_ssb: number, coreset0: number,
 *   search_space0: number, dmrs_type_a_position?: number, intra_freq_reselection?: boolean} |
 *   {type: "lte_cell", earfcn?: number, prbs: number, ports: number, duplex: string, extended_cp?: boolean,
 *   phich_extended?: boolean, phich_sixths?: number})} Cell
 * @typedef {CellName & {type: "segment", sib: number, message_id: number, serial_number: number, held: number[], total?: number, origin: Origin}} Segment
 * @typedef {CellName & Partial<Record<"watched" | "gaps" | "windows", [number, number][]> &
 *   Record<"sib1" | "si" | "si_outside" | "paged_change" | "paged_warning", number[]>>} Lanes
 * @typedef {{kept_from: number, now: number, from: number, to: number, asleep: boolean, cells: Lanes[],
 *   signals?: {name: string, from: number, to: number}[]}} Timeline
 * @typedef {{type: "spectrum", radio?: string, centre_hz: number, rate_hz: number, dbfs: number[],
 *   removed?: {hz: number, width_hz: number}[], clicks?: boolean}} Spectrum
 * @typedef {CellName & {type: "constellation", points: [number, number][]}} Constellation
 * @typedef {{t: number, code: string, level: string, message: string, rat?: string, pci?: number, clause?: string, fix?: string,
 *   before_loss?: boolean, time?: string, radio?: string, last?: string, count?: number}} Finding
 * @typedef {{start: string, end?: string, reason: string}} DeafSpan
 * @typedef {{name: string, state: "silent" | "deaf" | "awaited" | "listening", last_seen?: string, origin?: Origin, reason?: string, cells: number, snr_db?: number,
 *   radios?: {name: string, last_seen: string, stage: Stage}[]}} Station
 * @typedef {{name: string, healthy: boolean, ended?: boolean, status?: Status}} Radio
 * @typedef {{station: string, time: string, position: Position}} Fix
 */

/**
 * @typedef {{time: string, stations: {listening: number, deaf: number, silent: number, awaited: number, off_air: number}, history_problem?: string, broker_problem?: string}} Health
 * @typedef {Health & {name: string, version: string, hub: boolean, origin: Origin, tiles?: string, export: boolean, signed_in: boolean, started: string,
 *   status?: Status, status_age_s: number, status_life_s: number, ended: boolean, viewing?: boolean, radios?: Radio[], cells: Cell[], sib1s: SIB1[],
 *   lte_cells: Cell[], lte_sib1s: SIB1[], segments: Segment[]}} State
 * @typedef {AlertEvent | Status | SIB1 | Cell | Segment | Spectrum | Constellation | Broadcast |
 *   Health & {type: "heartbeat"} | {type: "heard", id: string, origin: Origin} | {type: "finding"} |
 *   {type: "summary", origin: Origin, radio?: string}} Message
 */

export {};
