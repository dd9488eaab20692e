/**
 * Every phrase that the rules on comments listen for, with libraries that use it.
 * A pattern sees one sentence, of limited length, whose markup is gone: a parameter is `@name`, and NULL is bare.
 * No pattern nests one open-ended repetition in another.
 */
import { vocabulary } from "../names/words.js";

const anyOf = (...phrases: string[]) => new RegExp(phrases.map((phrase) => `(?:${phrase})`).join("|"), "i");

const FREE = "(?:g?free|release|destroy|deallocate|delete|close|unref|dispose)";
const FREEING = "(?:freeing|releasing|destroying|deallocating|deleting|closing|unreffing|disposing)";
const FREED = "(?:free'?e?d|released|destroyed|deallocated|deleted|closed|unref+'?e?d|disposed)";
const CALLER = "(?:caller|user|application|client|you)";
const MUST = "(?:must|should|shall|needs? to|ha(?:s|ve) to|is to|ought to)";
const ADVERB = "(?:(?:\\w{2,12}ly|also|later|then|always) )?";
const NOT =
  "(?:(?:must|should|shall|need|may|can|do|does) ?(?:not|never)|(?:don|doesn|mustn|shouldn|needn|can)'t|never)";
/** A noun with its adjectives, or a parameter. */
const THING = "(@?[\\w-]+(?: @?[\\w-]+){0,4}?)";
const CLAUSE_END = "(?= ?[,.;:(!]| (?:and|which|so|but|to|for|from|into|in|on|if|when|before|as|with)\\b|$)";

// The structure of a comment

/** SQLite: "These routines return". */
export const ABOUT_SEVERAL =
  /\b(?:these|the following|both) (?:\w+ )?(?:functions|routines|interfaces|calls|methods)\b/i;
/** A function whose behaviour the sentence describes. SQLite: "The string returned by f()", "The f() interface". */
export const FUNCTION_AS_SUBJECT = anyOf(
  "^(?:(?:the|note that|however,|but|unlike|whereas) ){0,2}(\\w+)(?:\\(| (?:returns|takes|frees|copies)\\b)",
  "\\b(?:returned|created|obtained|made|results?|values?|unlike)(?: by| from| of)? (?:(?:a|successful|call|to|all|variants|of|the) ){0,5}(\\w+)",
  "\\b(\\w+)\\([\\w, ]{0,30}\\),? (?:\\w+ )?(?:returns|takes|frees|copies|keeps|does|will)\\b",
);
export const THIS_FUNCTION = /\bthis (?:function|routine|call|method|interface)\b/i;
/** A whole comment that defers to another function's. GEOS: `\see`. */
export const DEFERS = /^(?:[@\\](?:see|sa|copydoc)|see:?) (\w+)(?:\(\))?\.?$/i;

// Conditions

/** Conditions under which there is nothing to free or take, and clauses that only say when. */
export const HARMLESS_CONDITION = new RegExp(
  anyOf(
    "\\b(?:or |otherwise,? |else |and )?NULL,? (?:is returned |will be returned )?(?:if|on|when|in case|for|upon|otherwise)\\b[^;.,]{0,200}",
    "\\botherwise,? NULL\\b",
    "\\bif (?:[\\w@]+ ){0,4}(?:successful(?:ly)?|succeeds|succeeded|found|(?:non-|not )NULL|any)\\b",
    "\\bif (?:it is |it's )?no longer\\b",
    "\\beven if\\b[^;.,]{0,200}",
  ).source,
  "gi",
);
export const CONDITION =
  /\b(?:if|unless|only|otherwise|depend(?:s|ing)|either|sometimes|in case|except|provided|might|whether|in which case|in that case|when @\w+ is|when the \w+ (?:flag|is set))\b/i;
export const CLAUSE_BREAK = /[;:]|, (?:and|but|so|which)\b|\) /;
export const NEGATION = /\b(?:not|never|no|nor|without|cannot)\b(?! longer| more| needed| in use| used)|n't\b/i;
export const IN_THAT_CASE = /\b(?:then|in (?:this|that) case)\b/i;

// Results

/** libgit2, curl: "must be freed". GEOS: "Caller must free". GLib: "Free it with", "Use f() to free". */
export const CALLER_FREES = anyOf(
  `\\b${MUST} ${ADVERB}be ${ADVERB}${FREED}`,
  `\\b${MUST} be \\w{1,40}free\\(\\)'?e?d`,
  `\\b(?:done|finished) with (?:[\\w@]+ ){0,3}\\w+, call \\w{0,40}${FREE}`,
  `\\bto be ${FREED} (?:with|using|via|by (?:the )?${CALLER})`,
  `\\b${CALLER} (?:${MUST}|to) ${ADVERB}(?:call |use )?\\w{0,40}${FREE}`,
  `\\b(?:responsib(?:le|ility)|up to the ${CALLER})(?: of the ${CALLER})? (?:for|to|of) ${ADVERB}(?:${FREEING}|${FREE}\\b|(?:calling|call) \\w{0,40}${FREE})`,
  `\\b${CALLER} (?:owns|(?:takes|assumes|gets|receives|gains|acquires) (?:the )?ownership)`,
  `\\b(?:owned by|belongs to) (?:the )?${CALLER}\\b`,
  `\\bownership\\b[\\w @]{0,50} to the ${CALLER}\\b`,
  `(?:^|[,;(-] ?|\\band |\\bplease )${FREE} (?:[\\w@]+ ){0,5}(?:with|using|via|by calling) \\w{0,40}${FREE}`,
  `\\b(?:use|call) \\w+(?:\\(\\))? (?:on it )?(?:to ${FREE}\\b|when (?:you are |you're )?(?:done|finished)|after use)`,
  `\\bto ${FREE} (?:[\\w@]+,? ){1,8}(?:call|use) \\w{0,40}${FREE}`,
);
/** GLib, GEOS: "a newly allocated string". curl: "a new allocated string". Jansson: "a new reference". */
export const FRESHLY_ALLOCATED =
  /\b(?:(?:newly|freshly|new|dynamically|heap)[- ]allocated|malloc'?e?d|(?:a|the) (?:new|strong|full|floating) reference|new,? floating)\b/i;
export const IS_COUNTED = /\breference\b/i;
/** The start of a description of a result. It says less, since a new node may well belong to its tree. */
export const NEW_OBJECT =
  /^(?:a |an |the )?(?:pointer to (?:a |an |the ))?(?:new|newly[- ]\w+|(?:deep )?copy of|duplicate of)\b(?! (?:start|head|end|first|last|root|top|position|value|location|current)\b)/i;
/** In the name of a function, these say that what is new goes into an argument. libxml2: `xmlNewChild`. */
export const FAMILY_WORDS = vocabulary("child sibling parent register set");
/** HarfBuzz, GLib: "Increases the reference count". */
export const ADDS_REFERENCE = /^(?:\w+ly )?(?:increases?|increments?) (?:the )?ref(?:erence)?[- ]?count\b/i;
/** GEOS: "do not free". libgit2: "owned by the tree". SQLite: "managed by". curl: "a static string". */
export const NOT_CALLERS = anyOf(
  `\\b${NOT} (?:\\w+,? ){0,5}(?:${FREED}|${FREE})\\b`,
  `\\bno need to ${FREE}`,
  `\\bnot (?:responsible for|owned by (?:the )?${CALLER})|\\b(?:does not|doesn't|do not) own\\b`,
  `\\b(?:owned|managed) by (?!(?:the )?${CALLER}\\b)|\\bbelongs to (?!(?:the )?${CALLER}\\b)`,
  "\\b(?:static(?:ally)?|internal|interned|thread-local)[- ](?:\\w+ )?(?:allocated|string|buffer|storage|memory)",
  "\\bborrowed\\b",
  `\\b(?:automatically ${FREED}|${FREED} (?:automatically|(?:along|together) with))`,
  `\\b(?:is|are|will be|gets) ${FREED} (?:when(?! (?:the|its) (?:last|ref))|by (?!(?:the )?${CALLER}\\b))`,
  "\\b(?:does not|doesn't|without) (?:increas|increment|add|tak)\\w{1,3} (?:the|a|its) ref",
);
/** libgit2: "owned by the repository and should be closed with f()" still leaves the caller a duty. */
export const OWNED_BUT_TO_CLOSE = new RegExp(
  `\\bowned by (?:\\w+ ){1,3}(?:and|but) ${MUST} be ${FREED} (?:with|using)\\b`,
  "i",
);
/** Memory that ends with something else, or a result that is only sometimes new. */
export const NOT_SURELY_FRESH = anyOf(
  "\\b(?:pool|arena|obstack|stack|garbage|cache[ds]?|singleton)\\b",
  "\\bvalid (?:only )?(?:until|as long as|while|for the life)",
  "\\bor (?:else )?(?:an? |the )?(?:pointer to (?:an? |the )?)?(?:same|original|existing|static|input|@\\w+ (?:itself|if|when|unchanged))",
);
/** The sentence is about what a result holds. GLib: "the individual strings must not be freed". */
export const ABOUT_PARTS = /\b(?:each|every|individual|elements?|items?|members?|fields?|its \w+|their)\b/i;
export const ABOUT_RESULT = /\b(?:returned|returns?|result(?:s|ing)?)\b/i;
export const ABOUT_PRODUCT = /\b(?:new|newly|generated|created|copy|duplicate|output)\b/i;
/** A sentence with no subject of its own. */
export const ABOUT_IT = anyOf(
  `^(?:it|this|(?:the )?${CALLER}|(?:do not|don't|never) ${FREE}(?: it)?\\W*$|must|should|owned)\\b`,
  `^(?:${FREE} (?:it |this )?(?:with|using|after)|(?:use|call) \\w+\\(\\))`,
);
/** Where the name of a deallocator stands. */
export const NAMED_DEALLOCATOR =
  /\b(?:with|using|via|by|calling|call|use|to|must|should|through|be) (?:(?:the|a|call to|function) ){0,2}(\w+)/gi;
export const DEALLOCATOR_NAME =
  /free|release|destroy|dealloc|delete|close|unref|decref|dispose|cleanup|finali[sz]e|finish|_put$|_del$/i;
export const TWO_DUTIES = /^(.{0,80}? )(@\w+ with \w+\(\)),? and (@\w+ with \w+\(\))/;
export const WITH_LIBC_FREE = /\b(?:with|using|via|calling|call) free\b|\bfree\(/;
export const RETURNS_FRESH = /\breturns? (?:a |an |the )?(?:pointer to (?:a |an )?)?(?:new|fresh|dynamic|heap|malloc)/i;
export const OBJECT_END = /\b(?:with|using|when|once|after|by|if)\b/;
export const STARTS_WITH_RESULT = /^the (?:returned|return value|result)\b/i;
export const VAGUE_WORD = /^(?:it|this|the|memory|string|data|them)$/;
export const COPYING = /copy|dup|clone/i;

// Arguments

/** GEOS: "ownership passes to the geometry". libgit2: "the ownership of x will be transferred". Jansson: "steals". */
export const TAKES_THING = anyOf(
  `\\b(?:takes?|taking|assumes?|acquires?|claims?) (?:over )?(?:the |full )?ownership of ${THING}${CLAUSE_END}`,
  `\\bownership of ${THING} (?:is |will be |gets )?(?:transferred|passed|passes|taken|given)`,
  `\\bsteals? (?:a|the) reference (?:to|of) ${THING}${CLAUSE_END}`,
  `^${THING} (?:becomes?|will be|is then|is now) owned by`,
);
export const TAKES_IT = anyOf(
  "\\bownership (?:is |will be )?(?:transferred|passed|passes|taken|given)",
  "\\b(?:takes?|assumes?) (?:over )?(?:the )?ownership(?! of (?!it\\b|this\\b))",
  "\\b(?:becomes|will be) owned by",
);
export const CALLER_OWNS = new RegExp(
  `\\b${CALLER} (?:\\w+ )?(?:takes?|assumes?|acquires?)|\\b(?:to|by) the ${CALLER}\\b`,
  "i",
);
/** GEOS: "ownership of the pointed-to objects". */
export const ITS_ELEMENTS = /\b(?:pointed-to|contained|elements|members)\b/i;
/** LMDB: "The transaction handle is freed". */
export const FREES_THING = anyOf(
  `^(?:this (?:function|call) )?(?:\\w+,? (?:(?:the |a )?@?\\w+ )?(?:and|then|and then) )?(?:also )?(?:frees?|destroys?|deallocates?) ${THING}\\.?$`,
  `^${THING} (?:is|will be) (?:freed|destroyed|deallocated)(?: by this (?:function|call)| and must not be used\\b.{0,60})?\\.?$`,
);
export const FREES_IT = /\b(?:is|will be) (?:freed|destroyed) by this (?:function|call)\b/i;
const STAYS = `(?:(?:is|are|will) not (?:be )?(?:copied|duplicated)|${MUST} (?:outlive|(?:remain|stay|be kept|be) (?:valid|alive|allocated) (?:until|as long as|while|for))|${MUST} not be ${FREED} (?:until|while|before))`;
/** libyaml: "must be valid while the parser exists". libxml2: "is not copied". */
export const KEEPS_THING = anyOf(
  `(?:^|\\bthat )${THING} ${STAYS}`,
  `\\b(?:does not|doesn't) (?:copy|make a copy of|duplicate) ${THING}${CLAUSE_END}`,
  `\\b(?:keeps|stores|retains|holds) (?:a|the) pointer to ${THING}${CLAUSE_END}`,
);
export const KEEPS_IT = anyOf(`\\b${STAYS}`, "\\bnot copied\\b");
export const ONLY_FOR_THE_CALL =
  /\b(?:(?:duration of|during) (?:the|this) (?:function )?call|(?:the|this) (?:function|call) (?:returns|has returned|completes))\b/i;
/** libgit2: "A copy of the string is made". */
export const COPIES_THING = anyOf(
  `^${THING} (?:is|are|will be) (?:copied|duplicated)(?: internally)?(?= ?[,.;]| (?:and|so|by)\\b|$)`,
  `\\b(?:makes?|keeps?|stores?|takes?) (?:a|an|its own) (?:(?:private|internal|deep) )?copy of ${THING}${CLAUSE_END}`,
  `^a copy of ${THING} is (?:made|kept|stored)`,
);
export const COPIES_IT =
  /(?:\b(?:it|which|this) (?:is|will be)|[,;(] ?(?:is |will be )?|^(?:is |will be )?) ?(?:copied|duplicated)(?: internally)?(?= ?[,.;)]|$)/i;
export const SHALLOW = /\b(?:shallow|pointers?|address|reference)\b/i;
export const NEED_NOT_STAY = /\b(?:need not|no need|not (?:have|need|keep|store|retain|hold))\b|n't (?:have|need)/i;
export const NOT_FREEING_NAME = /clear|reset|unref|decref/i;
export const FREED_WORD = /\b(?:freed|destroyed|deallocated)\b/;
export const MEANS_ANOTHER = /^(?:of|in|its|all|any|each|no|old|previous|returned|new)$/i;

// NULL

const NULLISH = "(?:a )?(?:NULL|nullptr)(?![- ](?:terminat|byte|char|separat))";
/** In the description of a parameter. */
export const MAY_BE_NULL = anyOf(
  `\\b(?:may|can|might) (?:also |safely |optionally )?be (?:set to |left |passed as )?${NULLISH}\\b`,
  `\\b(?:pass|use|specify|set to|give) ${NULLISH} (?:to|for|if)\\b`,
  `(?:^|[,;(] ?)(?:or )?${NULLISH} (?:to|for|means|is (?:allowed|ok|accepted|permitted|valid))\\b`,
  `(?:^|[,;(] ?)if (?:not |non-?)${NULLISH}\\b`,
  "^(?:an )?optional\\b|\\(optional\\)",
);
/** GLib: "a name, or NULL". */
export const OR_NULL = new RegExp(`\\bor ${NULLISH}(?= ?[.,;)]| (?:to|for|if|when|in which)\\b| \\(|$)`, "i");
export const IF_IT_IS_NULL = new RegExp(`(?:^|[,;(] ?)if (?:it is |this is )?${NULLISH}(?! and)\\b`, "i");
export const THING_MAY_BE_NULL = anyOf(
  `(?:^|, |\\bthat )(?:the )?@?(\\w+)(?: parameter| argument)? (?:may|can) (?:also )?be ${NULLISH}\\b`,
  `^if (?:the )?@?(\\w+)(?: parameter| argument)? is (?:not |non-?)?${NULLISH}(?! and| or)\\b`,
);
export const NULL_IS_REFUSED = new RegExp(`\\b(?:${NOT} be|must be non-?|not allowed to be) ?NULL\\b`, "i");
export const BAD_OUTCOME =
  /\b(?:undefined|crash\w*|abort\w*|assert\w*|segfault\w*|illegal|invalid|must|error is|an error|fails?|misuse)\b/i;
/** NULL is what C writes or returns, or what an array or a struct holds, and not what the caller passes. */
export const NULL_IS_GIVEN = /\b(?:returns|returning|should return|on return|set to|receives)\b/i;
export const NULL_IS_HELD =
  /\b(?:contains?|each|elements?|entries|entry|fields?|members?|terminated|ends? with|last)\b/i;
export const NULL_ONLY_IF =
  /\bNULL\)?,? \(?(?:only )?(?:if|when|iff|provided|as long as|unless)\b(?! you| (?:it is |it's )?(?:not|un)\w*| (?:there|none|no|the caller)\b)|^(?:if|when) (?!(?:it is |this is |not |non-?)?NULL)|\bonly (?:if|when|for|in|be)\b/i;
export const NULL_IS_PASSED = /^(?:or NULL(?:\.?$| to| if you)|[,;(]? ?if (?:not|non)|(?:an )?optional|pass)/i;
export const NULL_IF_EMPTY = /\bNULL,? (?:if|when) @?(\w+) (?:is|==) (?:0|zero)\b/i;

// Outputs

/** GLib, Graphene: "return location for". libgit2: "pointer to store". HarfBuzz: "the index retrieved". */
export const IS_OUTPUT = anyOf(
  "^(?:[\\w-]+,? ){0,2}(?:return|output|out|result) (?:location|parameter|param|argument|pointer|value)\\b",
  "\\b(?:location|pointer|place|address|variable|storage|where|struct|structure)\\b[\\w ,@]{0,40}\\b(?:to|for|will|that|which) (?:store|receives?|retrieve|put|write|return|hold|save|place|fill)\\b",
  "^(?:an? |the )?(?:location|place) (?:for|of the (?:result|return))\\b",
  "^(?:if (?:not |non-)NULL, )?(?:on (?:return|success|output|exit)|(?:it )?(?:receives|returns)|(?:the )?output|out\\b|filled|stores|set to)",
  "\\b(?:will be|is|gets|to be) (?:set to|filled (?:in|with)|stored here|written here|returned here)",
  "\\b(?:returned|retrieved|written|found)\\.?$|\\bretrieved for\\b|^the result(?:ing)?\\b",
  "^(?:the )?(?:length|size|number) of (?:[\\w-]+ ){0,4}(?:returned|result|stored|written|read|consumed)\\b",
);
/** "The record to be written" and "the table in which to store it" are objects that C reads, so a struct needs more. */
export const IS_OUTPUT_STRUCT =
  /return location|^(?:the )?out|to (?:be )?fill|^filled|^receives|retrieved\.?$|^the result(?:ing)?\b/i;
export const IS_LOCATION =
  /^(?:an? |the )?(?:optional )?(?:(?:return )?location|place|pointer to (?:an? )?(?:location|store|receive))\b/i;
/** HarfBuzz: "Input = ...; Output = ...". */
export const IS_UPDATED = /\bin[/-]?out\b|\binput ?[=/]|\bon (?:input|entry|call)\b|\binput and output\b|\bas input\b/i;
export const MAY_BE_READ =
  /\b(?:initial\w*|updated?|increment\w*|decrement\w*|add(?:s|ed)|accumulat\w*|previous\w*|append\w*|modif\w*|adjust\w*|existing|reus\w*|maximum|capacity|available|must (?:be|contain|hold|point)|atomic\w*|realloc\w*)\b/i;
/** The mark in a comment beside a parameter. HarfBuzz, SQLite. */
export const MARKED_DIRECTION = /^\W{0,2}(in ?[/,-]? ?out|out)(?:\W{0,2}$|[:.,\]]| -| may)/i;
export const MAY_BE_SEVERAL =
  /\b(?:arrays?|buffers?|vectors?|lists?|tables?|matri(?:x|ces)|elements|entries|values|items|results|coordinates|samples|sequence|at least|enough|each|per|room|space)\b|\[/i;
export const TO_BE_READ = /\bto be (?:written|found|returned)/i;
export const IS_COUNT = /\b(?:number|length|size|count) of\b|\blength\b/i;
export const ONE_FOR_EACH = /\b(?:each|per)\b/i;
export const SURELY_SEVERAL = /\b(?:each|per|at least|array of)\b/i;
export const PLACE_FOLLOWS = / (?:in|from|within) (?:the|a|@)/;
export const MAY_BE_ONE_STRUCT = /^(?:coordinates|vector)$/i;
export const CLEARING_NAME = /clear|reset/i;

// Lengths

/** "the number of points in @x", "length of the buffer, in bytes". */
export const MEASURE =
  /^(?:(?:the|a|an|input =|on input,?|total|maximum|max|allocated|available) ){0,4}(number|count|length|size|capacity)(?: \(?in \w+\)?)?,? of (.{1,200})/i;
export const MEASURED_IN = /\b(?:in|of|at|from|into|to|by|for) (?:the )?(?:(?:array|buffer|string) )?@(\w+)/i;
export const IN_BYTES = /\b(?:in|of) (?:bytes|octets)\b/i;
export const OTHER_UNIT =
  /\b(?:bits|each|per|one|single|minus|plus|half|twice|times|stride|rows?|columns?|prefix|part|skip|offset)\b|\bin (?:characters|chars|words|pixels|frames|blocks|units|pages|samples|points)\b/i;
export const UPPER_LIMIT = /\b(?:max|maximum|at most|up to|limit)\b/i;
export const IS_ARRAY =
  /^(?:[\w'-]+,? ){0,7}?(?:array|vector|list|buffer)s?\b(?! (?:element|item|entry|node|head|index|size|length))/i;
export const SURELY_ARRAY =
  /^(?:(?:an?|the|pointer to|return location for|output|input|[\w-]+terminated|sorted|C) ){0,4}array\b(?! (?:element|item|entry))/i;
const COUNT = "(@?\\w+)";
/** Graphene: "an array of 4 points", "with at least 2 elements". Each gives a count and what is counted. */
export const COUNTED = [
  new RegExp(`\\b(?:at least|room for|space for|enough to hold|exactly) ${COUNT} ([\\w -]{1,40})`, "i"),
  new RegExp(`\\b(?:array|buffer|vector) (?:of|with|holding|containing) ${COUNT} ([\\w -]{1,40})`, "i"),
  new RegExp(`\\b(?:array|buffer|vector),? of (?:length|size) ${COUNT}( bytes|(?= ?[,.;)]|$))`, "i"),
  new RegExp(`\\b${COUNT}-(element|byte) (?:array|buffer|vector)`, "i"),
];
export const MATRIX = /(?<![\w*+] ?[x*+] )\b(\w+)(?: ?[x×*] @?| by @?|-by-@?)(\w+) (?:\w+ )?(?:matrix|array)\b/;
export const NOT_DENSE =
  /\b(?:packed|sparse|band(?:ed)?|triang\w+|diagonal|leading|stride|complex|rows? of|columns? of|elements? of)\b/i;
export const NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");
/** Counting these counts the elements of any array. */
export const ELEMENT_NOUNS = vocabulary("element entry item value member integer int float double number");
/** One of these may take several numbers. */
export const COMPOUND_NOUNS = vocabulary(
  "point vertex vertice pixel frame pair color colour triangle vector rect range complex",
);
export const MEMORY_NOUNS = vocabulary("buffer array data string text input output vector list memory block");
export const ZERO_TERMINATED =
  /\b(?:NULL|nul|zero|0)[- ]terminated\b|\b(?:terminated|ends?|ending) (?:by|with) (?:an? )?(?:NULL|zero|0)\b/i;
/** GLib: "the length of the returned array". */
export const MEASURES_RESULT =
  /\b(?:length|size|number) of (?:[\w-]+ ){0,4}(?:returned|result|resulting|return value)\b|\breturned (?:\w+ )?(?:length|size)\b/i;
export const NO_EXACT_COUNT = /\b(?:at most|up to|or more|or fewer|per|each)\b/i;
export const COUNT_GOES_ON = /^(?:x|by|times|plus|or|to|and|bits?|-)\b|^-/;
export const ROOM_FOR_NUL = /\b(?:plus|nul|terminat)/i;
export const COUNTED_NOUN_END = / (?:in|of|to|at|from|for|that|which|with|pointed|returned)\b|[,.;(]/;
export const COUNTS_GROUPS = /\b(?:pairs?|triples?|rows?|columns?)\b/i;
export const IN_BITS_OR_CHARACTERS = /\bin (?:bits|char)/i;
export const IN_ELEMENTS = /\bin elements\b/;
export const FACTOR_NAME = /size|memb|count|^n/i;
export const OTHER_MEMORY_WORD = /^(?:new|returned|result|allocate)$/;
export const CONTAINER_WORD = /^(?:arr(?:ay)?|vec(?:tor)?|list|buf(?:fer)?)$/;
export const ENDS_IN_DOUBT = /\b(?:not|n't|may|optionally|possibly) (?:\w+ ){0,2}$/i;
export const ARRAY_FOLLOWS = /^,? (?:\w+ ){0,2}(?:array|list|vector)\b/i;
export const POINTER_FOLLOWS = /^(?:[,.;)]|$| pointer| entry| element)/;
export const NUMBER_OF = /\bnumber of (\w+)/i;

// Callbacks

export const CALLED_ONLY_NOW = anyOf(
  "\\bonly (?:be )?(?:used|called|invoked) (?:during|for the duration of|within) (?:the|this) (?:function )?call",
  "\\b(?:used|called|invoked) only (?:during|for the duration of|within) (?:the|this) (?:function )?call",
  "\\b(?:not|never) (?:be )?(?:used|called|invoked) after (?:the|this) (?:function|call) (?:returns|has returned)",
);
export const CALLED_LATER =
  /\b(?:called|invoked) (?:later|asynchronously|from another thread)\b|\b(?:callback|function|it) is (?:stored|kept|saved|retained)\b/i;
/** GLib, HarfBuzz: "data to pass to @func". */
export const PASSED_TO = /\b(?:pass(?:ed)? (?:on |back )?to|data for) (?:the )?@(\w+)/i;
/** HarfBuzz: "to call when @user_data is not needed anymore". */
export const RELEASES_DATA =
  /\b(?:when @(\w+) is (?:not needed|no longer)|(?:free|destroy|release|notif(?:y|ier) for) @(\w+))/i;

/** Words in a noun phrase that do not help to tell which value it means. */
export const FILLER_WORDS =
  vocabulary(`the a an this that given specified passed supplied provided input parameter argument
  object handle pointer instance structure struct itself note`);
/** How prose refers to the only text or buffer of a call. */
export const TEXT_NOUNS = vocabulary("string text");
export const BUFFER_NOUNS = vocabulary("buffer data array memory bytes");

// The prose in a .gir file, which only confirms or casts doubt on the file's own defaults

export const FLOATING = /(?<!non-)\bfloating\b/i;
export const HINTS_AT_OWNING =
  /\bnewly|\ballocated\b|(?<!not |never |not be |modified or |or )(?:\b|_)(?:free|unref)|\bnew (?:\w+ )?(?:string|reference)/i;
export const POINTS_INTO = /\b(?:pointer (?:in)?to|within|inside|same|owned by|belongs)\b|^@\w+\W{0,2}$/i;
