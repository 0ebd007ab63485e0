//! Finding a city by name, in the list that `scripts/make-assets.js` writes: a line to a city, largest
//! first, with its name, region, latitude, longitude and its name without accents, set apart by tabs.

use echelon_model::geo::Position;

/// A match of [`find_cities`].
#[derive(Clone, Debug, PartialEq)]
pub struct City {
    pub name: String,
    pub region: String,
    pub position: Position,
}

/// Cities that have the name, then those that start with it, then those with a word that does.
/// A region may follow a comma.
pub fn find_cities(list: &str, typed: &str, most: usize) -> Vec<City> {
    let typed = typed.to_lowercase();
    let (name, region) =
        typed.split_once(',').map_or((typed.trim(), ""), |(name, region)| (name.trim(), region.trim()));
    let matching = |line: &str| {
        let [full, place, lat, lon, plain] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        let fit = |known: String| {
            [known == name, known.starts_with(name), known.contains(&format!(" {name}"))].iter().position(|&fits| fits)
        };
        let rank = [full, plain].into_iter().filter_map(|known| fit(known.to_lowercase())).min()?;
        let position = Position { lat: lat.parse().ok()?, lon: lon.parse().ok()? };
        place
            .to_lowercase()
            .contains(region)
            .then(|| (rank, City { name: full.into(), region: place.into(), position }))
    };
    let mut found: Vec<(usize, City)> = list.lines().filter(|_| !name.is_empty()).filter_map(matching).collect();
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().take(most).map(|(_, city)| city).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_by_start_word_region_and_without_accents() {
        let list = "New York\tNY, United States\t40.7\t-74\t\nSão Paulo\tBrazil\t-23.5\t-46.6\tSao Paulo\nYork\tUnited Kingdom\t54\t-1\t\n";
        let names = |typed| find_cities(list, typed, 5).into_iter().map(|city| city.name).collect::<Vec<_>>();
        assert_eq!(names("york"), ["York", "New York"]);
        assert_eq!(names("York, ny"), ["New York"]);
        assert_eq!((names("sao p"), names("são")), (vec!["São Paulo".to_owned()], vec!["São Paulo".to_owned()]));
        assert!(names(" ").is_empty());
    }
}
