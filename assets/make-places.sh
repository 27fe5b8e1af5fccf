#!/bin/bash
# Makes the map's towns and borders of regions from Natural Earth's shapefiles at 1:10 million.
# Usage: assets/make-places.sh FOLDER, such as /usr/share/magics/10m of Debian's libmagics++-data.
set -euo pipefail
from=$1 to=$(dirname "$0")/page/third_party/natural-earth
mapshaper() { npx --yes mapshaper@0.8.14 "$@"; }

# Borders are true to about 3 km, as the coasts under them are.
mapshaper "$from/ne_10m_admin_1_states_provinces_lines.shp" encoding=utf8 -drop fields='*' -dissolve \
	-simplify dp interval=3000 -rename-layers regions -o "$to/regions.json" format=topojson quantization=18000

# The form is {country: {region: [[name, latitude, longitude, thousands of people], ...]}}.
# The source has "?" for each letter that Windows-1252 lacks.
mapshaper "$from/ne_10m_populated_places_simple.shp" encoding=win1252 -o - format=geojson | node -e '
	const countries = {};
	for (const { properties: town, geometry } of JSON.parse(fs.readFileSync(0)).features) {
		const [lon, lat] = geometry.coordinates.map((degrees) => Number(degrees.toFixed(2)));
		const whole = (name) => (/^[\p{L}\d .,\x27()/&-]+$/u.test(name ?? "") ? name : "");
		const name = whole(town.name) || whole(town.nameascii);
		if (name) ((countries[town.adm0name] ??= {})[whole(town.adm1name)] ??= []).push([name, lat, lon, Math.round(Math.max(0, town.pop_max) / 1000)]);
	}
	console.log(JSON.stringify(countries));' >"$to/towns.json"
