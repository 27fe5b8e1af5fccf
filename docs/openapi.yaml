openapi: 3.1.0
info:
  title: pwsrx
  version: "1"
  description: >
    The routes of a station and of a hub. Later releases may add routes and fields.
    Any route answers 421 to an unknown Host, 403 to another site's Origin, and 413 to a body over 4 kB.
    If the server has a token, each route that is not marked open answers 401 without it.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:8080
security: [{}, {bearer: []}, {basic: []}]

paths:
  /:
    get:
      summary: The page
      responses:
        "200": {description: The page, content: {text/html: {}}}
        "303": {description: "To /login, without the token"}
  /assets/{name}:
    get:
      summary: A file of the page
      parameters: [{name: name, in: path, required: true, schema: {type: string}, example: base.css}]
      responses:
        "200": {description: The file, content: {"*/*": {}}}
        "404": {$ref: "#/components/responses/Refusal"}
  /login:
    get:
      summary: The sign-in form (open)
      security: []
      responses:
        "200": {description: The form, content: {text/html: {}}}
    post:
      summary: Trade the token for a browser's cookie (open)
      security: []
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema: {type: object, required: [token], properties: {token: {type: string}}}
      responses:
        "303": {description: "To the page, with the cookie; or back to the form"}
  /logout:
    post:
      summary: Have a browser drop its cookie (open)
      security: []
      responses:
        "204": {description: Done}
  /ws:
    get:
      summary: The events as they happen, over a WebSocket
      description: >
        Each text message is one object of events.schema.json, or a Heartbeat. Nothing is sent again:
        once connected, read /api/state and /api/alerts to catch up. A message from the client is a new
        list of topics. A client that falls 1024 messages behind is disconnected.
      parameters:
        - name: topics
          in: query
          description: >
            What to send beyond the other events. `trace` is block, short_message, lte_block, lte_paging and gap;
            `plots` is spectrum and constellation; `heartbeat` is a Heartbeat every 2 s.
          explode: false
          schema: {type: array, items: {enum: [trace, plots, heartbeat]}}
      responses:
        "101": {description: The stream}
        "400": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /healthz:
    get:
      summary: Whether samples flow or, on a hub, the broker is connected (open)
      security: []
      parameters: [{name: radio, in: query, description: "Of several radios, the one to ask about; by default any will do", schema: {type: string}}]
      responses:
        "200": {description: They do, content: {text/plain: {}}}
        "503": {$ref: "#/components/responses/Refusal"}
  /metrics:
    get:
      summary: Metrics for Prometheus
      responses:
        "200": {description: The metrics, content: {text/plain: {}}}
  /api/state:
    get:
      summary: What is going on now
      responses:
        "200":
          description: The state
          content: {application/json: {schema: {$ref: "#/components/schemas/State"}}}
  /api/alerts:
    get:
      summary: Alerts, newest first
      description: The first page also holds, beyond its limit, each alert that the history could not store.
      parameters:
        - $ref: "#/components/parameters/origin"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/limit"
        - {name: heard_since, in: query, description: "Last heard at or after or, for a recording with a date, played then", schema: {$ref: "#/components/schemas/Time"}}
        - {name: before, in: query, description: The seq of the previous page's last stored alert, schema: {type: integer, minimum: 1}}
        - {name: total, in: query, description: Asks for the header Pwsrx-Total, allowEmptyValue: true, schema: {type: string}}
        - {name: flood, in: query, description: Leave out stored alerts that have the flood sign and no corroboration, schema: {enum: [skip]}}
      responses:
        "200":
          description: One page
          headers:
            Link: {description: 'The next page, as rel="next", if there is one', schema: {type: string}}
            Pwsrx-Total: {description: How many stored alerts match on all pages, schema: {type: integer}}
            Pwsrx-History: {$ref: "#/components/headers/History"}
          content: {application/json: {schema: {$ref: "#/components/schemas/Alerts"}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/cells:
    get:
      summary: NR cells, the last heard first
      parameters: [{$ref: "#/components/parameters/origin"}, {$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: The cells
          headers: {Pwsrx-History: {$ref: "#/components/headers/History"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Cell"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/lte_cells:
    get:
      summary: LTE cells, the last heard first
      parameters: [{$ref: "#/components/parameters/origin"}, {$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: The cells
          headers: {Pwsrx-History: {$ref: "#/components/headers/History"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/LTECell"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/findings:
    get:
      summary: Findings, the last raised first
      parameters: [{$ref: "#/components/parameters/origin"}, {$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: The findings
          headers: {Pwsrx-History: {$ref: "#/components/headers/History"}}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Finding"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/lab/findings:
    get:
      summary: This run's findings, without those on cells that are no longer heard, the last raised first
      responses:
        "200":
          description: The findings; none on a hub
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/StandingFinding"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/lab/timeline:
    get:
      summary: What was decoded in a span of the last five minutes
      parameters:
        - {name: span, in: query, description: "In seconds; at most 60, except under `pwsrx view`", schema: {type: number, exclusiveMinimum: 0, default: 10}}
        - {name: to, in: query, description: "Its end, as a time of the signal; by default now. It is moved to lie within what is kept", schema: {type: number, minimum: 0}}
      responses:
        "200":
          description: The timeline
          content: {application/json: {schema: {$ref: "#/components/schemas/Timeline"}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/lab/plots:
    get:
      summary: Under `pwsrx view`, spectra and statuses from all over the signal and each cell's last constellation, oldest first. A status's `t` runs on over several recordings
      responses:
        "200":
          description: The events; none on a daemon or a hub
          content: {application/json: {schema: {type: array, items: {$ref: "events.schema.json", additionalProperties: true}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/positions:
    get:
      summary: The way that each station has travelled, oldest first, and thinned evenly to the limit
      parameters:
        - $ref: "#/components/parameters/origin"
        - {name: since, in: query, schema: {$ref: "#/components/schemas/Time"}}
        - {name: until, in: query, schema: {$ref: "#/components/schemas/Time"}}
        - $ref: "#/components/parameters/limit"
      responses:
        "200":
          description: The points
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/TrackPoint"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /api/deaf:
    get:
      summary: The spans in which a warning would not have been heard, latest first
      parameters: [{$ref: "#/components/parameters/origin"}, {$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: The spans
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/DeafSpan"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /api/stations:
    get:
      summary: A hub's stations, the silent ones first
      responses:
        "200":
          description: The stations; none if this is no hub
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Station"}}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /api/stations/{name}:
    delete:
      summary: Take a silent station off a hub's list, until it next reports. Its alerts stay
      parameters:
        - {name: name, in: path, required: true, example: harbour, schema: {type: string}}
      responses:
        "204": {description: It is not listed}
        "409": {$ref: "#/components/responses/Refusal"}
  /api/export:
    get:
      summary: Every stored alert that matches, as a file
      parameters:
        - {name: format, in: query, schema: {enum: [json, csv, cap, geojson], default: json}}
        - $ref: "#/components/parameters/origin"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
      responses:
        "200":
          description: The file. For cap it is an Atom feed of CAP 1.2 alerts
          content:
            application/json: {schema: {$ref: "#/components/schemas/Alerts"}}
            text/csv: {}
            application/atom+xml: {}
            application/geo+json: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /api/report:
    get:
      summary: For each stored alert that matches, the cells that sent it and those that did not, as a file
      parameters:
        - {name: format, in: query, schema: {enum: [json, csv, html], default: json}}
        - $ref: "#/components/parameters/origin"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
        - {name: positions, in: query, description: Also say where the station was, schema: {type: boolean, default: false}}
      responses:
        "200":
          description: The file. station.md explains the fields of a row
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [id, rat, pci, plmns, state]
                  properties:
                    rat: {enum: [nr, lte]}
                    state: {enum: [sent, silent, not_listening]}
                  additionalProperties: true
            text/csv: {}
            text/html: {}
        "400": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}
  /feed.atom:
    get:
      summary: The latest alerts, as an Atom feed of CAP 1.2
      parameters:
        - $ref: "#/components/parameters/origin"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
      responses:
        "200": {description: The feed, content: {application/atom+xml: {}}}
        "400": {$ref: "#/components/responses/Refusal"}
  /cap/{file}:
    get:
      summary: One alert as CAP 1.2
      parameters:
        - {name: file, in: path, required: true, description: The alert's key and ".xml", schema: {type: string}, example: sim-0000000000000001-1.xml}
      responses:
        "200": {description: The alert, content: {application/cap+xml: {}}}
        "404": {$ref: "#/components/responses/Refusal"}
        "503": {$ref: "#/components/responses/Refusal"}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: "Any user name, with the token as the password"}

  parameters:
    origin: {name: origin, in: query, description: "By default the server's own; a hub's is air", schema: {$ref: "events.schema.json#/$defs/origin"}}
    q: {name: q, in: query, description: "Words, or parts of them, that must all be in the text, name or identifier", schema: {type: string, maxLength: 256}}
    since: {name: since, in: query, description: First heard at or after, schema: {$ref: "#/components/schemas/Time"}}
    until: {name: until, in: query, description: First heard before, schema: {$ref: "#/components/schemas/Time"}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}

  headers:
    History:
      description: Present if the history cannot be read. The answer then holds only what this run remembers
      schema: {const: unavailable}

  responses:
    Refusal: {description: One line that says why not, content: {text/plain: {}}}

  schemas:
    Time: {type: string, format: date-time}
    Alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}}
    Alert:
      $ref: "events.schema.json#/$defs/alert"
      required: [seq, key, first_heard, last_heard, sightings, evidence]
      properties:
        seq: {type: integer, description: Rises with each stored alert; 0 for one that comes from memory}
        key: {type: string, description: Names this announcement for ever, once it is stored}
        first_heard: {$ref: "#/components/schemas/Time"}
        last_heard: {$ref: "#/components/schemas/Time"}
        sightings: {type: array, items: {$ref: "#/components/schemas/Sighting"}, description: Oldest first}
        evidence: {$ref: "#/components/schemas/Evidence"}
        replaced_by: {type: string, description: The id of the update that has taken its place}
    Sighting:
      description: One station heard the alert in one cell
      type: object
      required: [station, pci, time]
      properties:
        station: {type: string}
        pci: {$ref: "events.schema.json#/$defs/pci"}
        ssb_hz: {$ref: "events.schema.json#/$defs/ssb_hz"}
        plmns: {$ref: "events.schema.json#/$defs/plmns"}
        nci: {$ref: "events.schema.json#/$defs/nci"}
        rat: {$ref: "events.schema.json#/$defs/rat"}
        time: {$ref: "#/components/schemas/Time", description: When it was first heard whole}
        radio: {type: string, description: The one of several that heard it then}
        position: {$ref: "events.schema.json#/$defs/position", description: Where the station was then}
        state:
          enum: [on_air, ended, not_listening]
          description: As in a broadcast event. This and the rest sum up all runs and radios, and are absent from a station of the first release
        first_page: {$ref: "#/components/schemas/Time"}
        last_heard: {$ref: "#/components/schemas/Time"}
        repeats: {type: integer}
        period_s: {type: number}
        first_page_t: {type: number, description: "first_page, in seconds of the signal in which it was heard"}
        first_t: {type: number, description: "time, likewise"}
        last_t: {type: number, description: "last_heard, likewise"}
    TrackPoint:
      type: object
      required: [station, time, position]
      properties:
        station: {type: string}
        time: {$ref: "#/components/schemas/Time"}
        position: {$ref: "events.schema.json#/$defs/position"}
    Evidence:
      description: What can be said for and against an alert. It is no verdict
      type: object
      required: [level, cells, operators, stations, odd_signs]
      properties:
        level: {enum: [corroborated, single, unchecked]}
        cells: {type: integer}
        operators: {type: integer}
        stations: {type: integer}
        odd_signs:
          type: array
          items:
            type: object
            required: [code, message]
            properties:
              code: {type: string, examples: [new-cell, test-plmn, link, serial-reused, flood]}
              message: {type: string}
    Cell:
      $ref: "events.schema.json#/$defs/cell"
      required: [origin, station, first_heard, last_heard]
      properties:
        origin: {$ref: "events.schema.json#/$defs/origin"}
        station: {type: string}
        first_heard: {$ref: "#/components/schemas/Time"}
        last_heard: {$ref: "#/components/schemas/Time"}
        sib1: {$ref: "events.schema.json#/$defs/sib1_fields"}
    LTECell:
      $ref: "events.schema.json#/$defs/lte_cell"
      required: [origin, station, first_heard, last_heard]
      properties:
        origin: {$ref: "events.schema.json#/$defs/origin"}
        station: {type: string}
        first_heard: {$ref: "#/components/schemas/Time"}
        last_heard: {$ref: "#/components/schemas/Time"}
        sib1: {$ref: "events.schema.json#/$defs/lte_sib1_fields"}
    Finding:
      $ref: "events.schema.json#/$defs/finding"
      required: [origin, station, first, last, count]
      properties:
        origin: {$ref: "events.schema.json#/$defs/origin"}
        station: {type: string}
        first: {$ref: "#/components/schemas/Time"}
        last: {$ref: "#/components/schemas/Time"}
        count: {type: integer}
    StandingFinding:
      $ref: "events.schema.json#/$defs/finding"
      properties:
        before_loss: {type: boolean, description: "Its cell has been lost and found again since, and may have been mended"}
    Marks: {type: array, items: {type: number}}
    Spans: {type: array, items: {$ref: "#/components/schemas/Marks", minItems: 2, maxItems: 2}}
    Timeline:
      description: All its times are the signal's, in seconds, as `t` is in an event. Empty lists are left out of a cell
      type: object
      required: [kept_from, now, from, to, asleep, cells]
      properties:
        kept_from: {type: number}
        now: {type: number}
        from: {type: number}
        to: {type: number}
        asleep: {type: boolean, description: The receiver's policy sleeps through most slots}
        signals:
          description: Under `pwsrx view`, the recordings, which lie end to end
          type: array
          items:
            type: object
            required: [name, from, to]
            properties:
              name: {type: string}
              from: {type: number}
              to: {type: number}
              time: {$ref: "#/components/schemas/Time", description: "The date at `from`, if it is known"}
        cells:
          type: array
          items:
            type: object
            required: [pci, ssb_hz, watched]
            properties:
              rat: {$ref: "events.schema.json#/$defs/rat"}
              pci: {$ref: "events.schema.json#/$defs/pci"}
              ssb_hz: {$ref: "events.schema.json#/$defs/ssb_hz"}
              radio: {type: string}
              watched: {$ref: "#/components/schemas/Spans", description: From a SIB1 until the cell was lost}
              gaps: {$ref: "#/components/schemas/Spans", description: Samples were missing}
              windows: {$ref: "#/components/schemas/Spans", description: The SI windows}
              sib1: {$ref: "#/components/schemas/Marks"}
              si: {$ref: "#/components/schemas/Marks", description: SI in its window}
              si_outside: {$ref: "#/components/schemas/Marks"}
              paged_change: {$ref: "#/components/schemas/Marks"}
              paged_warning: {$ref: "#/components/schemas/Marks"}
    DeafSpan:
      type: object
      required: [station, start, reason]
      properties:
        station: {type: string}
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time", description: Absent while it lasts}
        reason: {type: string}
    Station:
      type: object
      required: [name, state, cells]
      properties:
        name: {type: string}
        state:
          enum: [silent, deaf, awaited, listening]
          description: A silent station has left the broker or sent no status for 90 s. A deaf one reports, but would hear no warning. An awaited one has had under 90 s since the hub came back
        last_seen: {$ref: "#/components/schemas/Time"}
        origin: {$ref: "events.schema.json#/$defs/origin"}
        stage: {$ref: "events.schema.json#/$defs/stage"}
        reason: {type: string}
        cells: {type: integer}
        snr_db: {type: number, description: Of its best cell}
        position: {$ref: "events.schema.json#/$defs/position", description: If the station shares it}
        radios:
          description: Only if it has several
          type: array
          items:
            type: object
            required: [name, last_seen, stage]
            properties:
              name: {type: string}
              last_seen: {$ref: "#/components/schemas/Time"}
              stage: {$ref: "events.schema.json#/$defs/stage"}
              reason: {type: string}
    Health:
      type: object
      required: [time, stations]
      properties:
        time: {$ref: "#/components/schemas/Time"}
        stations:
          description: A hub's stations, counted by state
          type: object
          required: [listening, deaf, silent, off_air]
          properties:
            listening: {type: integer}
            deaf: {type: integer}
            silent: {type: integer}
            awaited: {type: integer}
            off_air: {type: integer, description: Those that listen to a replay or a simulation}
        history_problem: {type: string, description: Why alerts are not being saved}
        broker_problem: {type: string, description: Why a hub or a station cannot reach its MQTT broker}
    Heartbeat:
      $ref: "#/components/schemas/Health"
      required: [type]
      properties:
        type: {const: heartbeat}
    State:
      $ref: "#/components/schemas/Health"
      required: [name, version, hub, origin, export, started, status_age_s, ended, cells, sib1s, segments]
      properties:
        name: {type: string}
        version: {type: string}
        hub: {type: boolean}
        origin: {$ref: "events.schema.json#/$defs/origin"}
        tiles: {type: string, description: The URL template of the map's tiles}
        signed_in: {type: boolean, description: The request came with the cookie of /login}
        export: {type: boolean, description: Whether /api/export is served}
        started: {$ref: "#/components/schemas/Time"}
        status: {$ref: "events.schema.json#/$defs/status", description: "The latest, if there has been one"}
        status_age_s: {type: number, description: Of the status}
        status_life_s: {type: number, description: The age beyond which a status is not to be believed}
        radios:
          description: "Only if there are several. `status` above is then that of the one that got furthest, with the cells of all"
          type: array
          items:
            type: object
            required: [name, healthy]
            properties:
              name: {type: string}
              healthy: {type: boolean, description: "It reports, and its samples flow"}
              ended: {type: boolean, description: "Its signal is over, as a file's comes to be"}
              status: {$ref: "events.schema.json#/$defs/status"}
        ended: {type: boolean, description: The receiver has stopped}
        viewing: {type: boolean, description: "This is `pwsrx view`, whose page outlasts the signal"}
        cells: {type: array, items: {$ref: "events.schema.json#/$defs/cell"}}
        sib1s: {type: array, items: {$ref: "events.schema.json#/$defs/sib1"}}
        lte_cells: {type: array, items: {$ref: "events.schema.json#/$defs/lte_cell"}}
        lte_sib1s: {type: array, items: {$ref: "events.schema.json#/$defs/lte_sib1"}}
        segments: {type: array, items: {$ref: "events.schema.json#/$defs/segment"}, description: The warnings that are incomplete}
