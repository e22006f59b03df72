export interface Topic {
  readonly name: string;
  /** How someone who likes the topic describes themselves. */
  readonly role: string;
  readonly languages: readonly string[];
  readonly niches: readonly string[];
  readonly words: readonly string[];
}

// name | role | languages | niches | words for descriptions
const TABLE = `
machine-learning | data scientist     | Python Julia          | vision nlp recommender        | neural training tensor inference dataset
frontend         | frontend developer | TypeScript JavaScript | component css chart           | browser responsive accessible layout theme
devops           | devops engineer    | Go Shell              | kubernetes terraform metrics  | container deployment cloud cluster rollout
database         | backend developer  | C++ Java              | sql keyvalue timeseries       | query index storage transaction replication
security         | security engineer  | C Python              | fuzzing crypto firewall       | audit vulnerability encryption sandbox threat
gamedev          | game developer     | C# C++                | shader physics roguelike      | sprite rendering level collision multiplayer
ios              | iOS developer      | Swift Objective-C     | swiftui watch camera          | iphone gesture animation storyboard widget
android          | Android developer  | Kotlin Java           | compose gradle launcher       | activity material fragment notification tablet
compilers        | compiler engineer  | Rust OCaml            | parser wasm typechecker       | syntax bytecode optimizer grammar runtime
embedded         | firmware engineer  | C Rust                | sensor rtos bluetooth         | microcontroller driver board serial interrupt
terminal         | system admin       | Lua Shell             | vim zsh tmux                  | prompt dotfiles keybinding completion editor
web-backend      | backend developer  | Ruby PHP              | graphql auth queue            | server routing middleware endpoint session
big-data         | data engineer      | Scala Java            | streaming etl lakehouse       | pipeline batch warehouse partition schema
audio            | audio programmer   | C++ Python            | synth midi podcast            | sound waveform filter sampler music
science          | researcher         | R Julia               | genomics astronomy statistics | simulation experiment analysis plotting numerical
maps             | GIS analyst        | JavaScript Python     | tiles geocoding satellite     | spatial projection terrain coordinates raster
`;

export const TOPICS: readonly Topic[] = TABLE.trim()
  .split('\n')
  .map((line) => {
    const [name, role, ...lists] = line.split('|').map((cell) => cell.trim());
    const [languages, niches, words] = lists.map((list) => list.split(' '));
    return { name, role, languages, niches, words };
  });

/** One corner of a topic: what a repo is about, and what a user likes. */
export interface Interest {
  readonly topic: Topic;
  readonly niche: string;
}

export const INTERESTS: readonly Interest[] = TOPICS.flatMap((topic) =>
  topic.niches.map((niche) => ({ topic, niche })),
);
