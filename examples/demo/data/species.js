import { PREFIXES } from './prefixes.js';

/** Order, then family, then the scientific, English, French and German names. */
const TAXONOMY = {
  Charadriiformes: {
    Alcidae: [
      ['Fratercula arctica', 'Atlantic puffin', 'Macareux moine', 'Papageitaucher'],
      ['Alca torda', 'Razorbill', 'Petit Pingouin', 'Tordalk'],
      ['Uria aalge', 'Common guillemot', 'Guillemot de Troïl', 'Trottellumme'],
      ['Cepphus grylle', 'Black guillemot', 'Guillemot à miroir', 'Gryllteiste'],
    ],
    Laridae: [
      ['Rissa tridactyla', 'Black-legged kittiwake', 'Mouette tridactyle', 'Dreizehenmöwe'],
      ['Larus argentatus', 'European herring gull', 'Goéland argenté', 'Silbermöwe'],
      ['Larus marinus', 'Great black-backed gull', 'Goéland marin', 'Mantelmöwe'],
      ['Larus canus', 'Common gull', 'Goéland cendré', 'Sturmmöwe'],
      ['Sterna paradisaea', 'Arctic tern', 'Sterne arctique', 'Küstenseeschwalbe'],
      ['Sterna hirundo', 'Common tern', 'Sterne pierregarin', 'Flussseeschwalbe'],
    ],
    Scolopacidae: [
      ['Calidris alpina', 'Dunlin', 'Bécasseau variable', 'Alpenstrandläufer'],
      ['Calidris alba', 'Sanderling', 'Bécasseau sanderling', 'Sanderling'],
      ['Numenius arquata', 'Eurasian curlew', 'Courlis cendré', 'Großer Brachvogel'],
      ['Tringa totanus', 'Common redshank', 'Chevalier gambette', 'Rotschenkel'],
      ['Arenaria interpres', 'Ruddy turnstone', 'Tournepierre à collier', 'Steinwälzer'],
    ],
  },
  Anseriformes: {
    Anatidae: [
      ['Somateria mollissima', 'Common eider', 'Eider à duvet', 'Eiderente'],
      ['Tadorna tadorna', 'Common shelduck', 'Tadorne de Belon', 'Brandgans'],
      ['Branta leucopsis', 'Barnacle goose', 'Bernache nonnette', 'Weißwangengans'],
      ['Anser anser', 'Greylag goose', 'Oie cendrée', 'Graugans'],
      ['Cygnus cygnus', 'Whooper swan', 'Cygne chanteur', 'Singschwan'],
    ],
  },
  Suliformes: {
    Sulidae: [['Morus bassanus', 'Northern gannet', 'Fou de Bassan', 'Basstölpel']],
    Phalacrocoracidae: [
      ['Phalacrocorax carbo', 'Great cormorant', 'Grand Cormoran', 'Kormoran'],
      ['Gulosus aristotelis', 'European shag', 'Cormoran huppé', 'Krähenscharbe'],
    ],
  },
  Procellariiformes: {
    Procellariidae: [
      ['Fulmarus glacialis', 'Northern fulmar', 'Fulmar boréal', 'Eissturmvogel'],
      ['Puffinus puffinus', 'Manx shearwater', 'Puffin des Anglais', 'Atlantiksturmtaucher'],
    ],
  },
};

const taxon = (name) => `taxon:${name.replace(' ', '_')}`;

const describe = (name, rank, parent) =>
  `${taxon(name)} a bird:${rank} ; bird:scientificName "${name}" ; skos:broader ${taxon(parent)} .`;

const statements = [`${taxon('Aves')} a bird:Class ; bird:scientificName "Aves" .`];

/** The prefixed name of each species. */
export const species = [];

for (const [order, families] of Object.entries(TAXONOMY)) {
  statements.push(describe(order, 'Order', 'Aves'));
  for (const [family, members] of Object.entries(families)) {
    statements.push(describe(family, 'Family', order));
    for (const [name, en, fr, de] of members) {
      species.push(taxon(name));
      statements.push(
        describe(name, 'Species', family),
        `${taxon(name)} rdfs:label "${en}"@en, "${fr}"@fr, "${de}"@de .`,
      );
    }
  }
}

export const speciesData = PREFIXES + statements.join('\n');
