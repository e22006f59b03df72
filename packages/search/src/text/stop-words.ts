/** Lucene's English list, which search engines use. */
export const SEARCH_STOP_WORDS: readonly string[] =
  'a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with'.split(
    ' ',
  );

const FURTHER_WORDS = `
  i me my myself we our ours ourselves you your yours yourself yourselves he him his himself she her hers herself
  its itself them theirs themselves those what which who whom when where why how here
  am were been being have has had having do does did doing can cannot could should would ought
  about above after again against before below between down during from off out over through under until up
  all any both each few more most other own same some because further just nor now once only so than too very while
  s t don i'd i'll i'm i've we'd we'll we're we've you'd you'll you're you've he'd he'll he's she'd she'll she's
  it's they'd they'll they're they've that's there's here's let's what's who's when's where's why's how's
  aren't isn't wasn't weren't hasn't haven't hadn't don't doesn't didn't can't couldn't mustn't shan't shouldn't
  won't wouldn't`;

/** The longer list that Spark ML uses. */
export const ENGLISH_STOP_WORDS: readonly string[] = [
  ...SEARCH_STOP_WORDS,
  ...FURTHER_WORDS.trim().split(/\s+/),
];
