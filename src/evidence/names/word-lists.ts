/**
 * Every list of words that a guess from names uses, each with libraries that use its words in that sense. A word
 * belongs here only as a habit of C programmers: no rule may recognise one library.
 */
import { vocabulary } from "./words.js";

// Making and freeing

/** The surest first. GLib: `g_bytes_unref`. Jansson: `json_decref`. cJSON: `cJSON_Delete`. SQLite: `sqlite3_finalize`. */
export const DESTRUCTOR_VERBS = [
  ...["unref", "decref"],
  ...["free", "destroy", "delete"],
  ...["close", "finalize"],
  ...["del", "dealloc", "dispose", "release", "finish", "cleanup"],
] as const;

/** Verbs that are often written with no separator. zlib: `gzclose`. glibc: `freeaddrinfo`. */
export const GLUED_DESTRUCTORS = vocabulary("free close destroy");

/** Likewise. glibc: `fopen`, `strdup`. */
export const GLUED_CONSTRUCTORS = vocabulary("open alloc dup create new");

/** Words that only contain a glued verb. OpenSSL: `OPENSSL_init`. */
export const NOT_GLUED =
  /^(closest|closed|closer|closely|freed|freeze|freedom|freetype|enclose|disclose|destroyed|renew|opened|created|allocated|newline|newest|newer|openssl|opengl|opencl|duplex)$/;

/** libxml2: `xmlNewDoc`. Expat: `XML_ParserCreate`. GSL: `gsl_matrix_alloc`. cJSON: `cJSON_Parse`. */
export const CONSTRUCTOR_VERBS =
  "new create make alloc allocate open parse clone copy dup duplicate compile connect".split(" ");

/** Given an object, these may return what it caches. libcurl: `curl_easy_init`. libxml2: `xmlReadFile`. */
export const WEAK_CONSTRUCTOR_VERBS = "load read init build".split(" ");

/** Before a constructor's verb, these cancel it. HarfBuzz: `hb_unicode_funcs_get_default`. GLib: `g_queue_peek_head`. */
export const GETTER_WORDS =
  vocabulary(`get peek find lookup current default global shared singleton instance static cached first last
  next prev is has`);

/** Anywhere in a name, these cancel a constructor's verb. GLib: `g_bytes_new_static`. */
export const SHARED_WORDS = vocabulary("shared singleton cached static global");

/** These never return the caller's own struct, as `init` may. GLib: `g_date_new`. libgit2: `git_signature_dup`. */
export const ALLOCATING_VERBS = vocabulary("new create alloc allocate clone dup duplicate");

/** A new object that points into its original. cJSON: `cJSON_CreateObjectReference`. GSL: `gsl_matrix_view_array`. */
export const VIEW_WORDS = vocabulary("reference view alias slice shallow");

/** These free even where the type has a better destructor. GLib: `g_hash_table_destroy` beside `g_hash_table_unref`. */
export const SURELY_FREEING_VERBS = vocabulary("unref decref free destroy delete");

/** Destructors that may take a context too. GEOS: `GEOSGeom_destroy_r`. */
export const CONTEXT_DESTRUCTOR_VERBS = vocabulary("free destroy delete");

/** SQLite: `sqlite3_close_v2`. OpenSSL: `EVP_DigestInit_ex`. */
export const VERSION_WORD = /^(v?\d+|ex)$/;

/** Beside one of these, `release` unlocks and does not free. GLib: `g_main_context_acquire`. */
export const LOCKING = /acquire|lock/i;

/** Before `free`, these make it part of a noun, as in `init_free_list`. libgit2: `git_repository_open`. */
export const MAKING_WORD = /^(init|new|create|open)$/;

/** Box2D: `DestroyBody`. TinyXML-2: `DeleteNode`. */
export const DESTROYING_METHOD_VERBS = vocabulary("destroy delete free dispose deallocate");

// Handing over and keeping

/** A container gains an item. cJSON: `cJSON_AddItemToArray`. GLib: `g_list_append`, `g_queue_push_tail`. */
export const COLLECTING_VERBS = vocabulary("add append prepend insert push enqueue");

/** One argument goes into another. libxml2: `xmlDocSetRootElement`, `xmlReplaceNode`. */
export const ADOPTING_VERBS = new Set([...COLLECTING_VERBS, "attach", "set", "assign", "replace", "adopt"]);

/** The result may replace the argument. glibc: `realloc`. */
export const MOVING_VERBS = vocabulary("realloc resize grow convert");

/** These end a thread's object. GLib: `g_thread_join`. glibc: `pthread_detach`. */
export const JOINING_VERBS = vocabulary("join detach wait");

/** The result takes the argument over. libxml2: `xmlXPathWrapNodeSet`. */
export const WRAPPING_VERBS = vocabulary("wrap");

/** After `delete`, such a parameter says which entry goes. cJSON: `cJSON_DeleteItemFromArray`. LMDB: `mdb_del`. */
export const KEY_NAMES = vocabulary("key name index idx pos position which loc id");

/** The call looks at its objects, and keeps none. cJSON: `cJSON_Compare`. libgit2: `git_diff_tree_to_tree`. */
export const CONSULTING_WORDS =
  vocabulary(`compare cmp equal equals eq diff match matches contains is has get find search lookup
  validate verify print dump serialize swap`);

/** These outweigh `CONSULTING_WORDS`. GLib: `g_bytes_new_take`, `g_hash_table_steal`. */
export const TAKING_WORDS = vocabulary("take steal own owned give put submit register link");

/** Data goes through a stream, which stays its caller's. libxml2: `xmlSaveDoc`. libyaml: `yaml_emitter_emit`. */
export const STREAMING_VERBS = vocabulary("read write save load copy flush emit render encode decode export send");

/** glibc: `stream` of `fprintf`. libxml2: `xmlTextWriter`. */
export const STREAM_NAMES = vocabulary("reader writer stream file fp sink out output");

/** Before `close`, these make it a property. GLib: `g_io_channel_set_close_on_unref`. */
export const ACCESSOR_VERBS = ["get", "set"];

/** A setter has no use for writable memory unless it stores the pointer. libpng: `png_init_io`. */
export const STORING_VERBS = vocabulary("set init initialize initialise setup attach assign register install use");

/** glibc: `setvbuf`, `initstate`. */
export const GLUED_STORING_VERB = /^(set|init)(v?buf(fer)?|state|stack)$/;

/** libyaml: `yaml_parser_set_input_string`. libarchive: `archive_read_open_memory`. */
export const STARTING_VERBS = vocabulary("set init initialize initialise setup open begin start new reset");

/** Where a reader's data comes from, or a writer's goes. libarchive: `archive_write_open_memory`. */
export const ENDPOINT_WORDS = vocabulary("input source src dest sink memory mem");

/** What a parser goes on reading. libyaml: `input` of `yaml_parser_set_input_string`. */
export const SOURCE_TEXT_NAMES = vocabulary("input source src text json xml code script");

/** The argument is not copied. GLib: `g_bytes_new_static`. cJSON: `cJSON_CreateStringReference`. */
export const REFERRING_WORDS = vocabulary("static reference ref nocopy borrow borrowed");

/** Memory that a library keeps for itself. glibc: `setstate`, `setbuffer`. */
export const WORKSPACE_WORD = /^(set|init)?(v?buf(fer)?|state|stack|memory|heap|scratch|workspace|stream)$/;

/** The object becomes the library's own choice. GLib: `g_main_context_push_thread_default`. */
export const CHOSEN_WORDS = vocabulary("default current global active");

/** Such a function stores nothing. libpng: `png_get_io_ptr`. */
export const READING_VERBS = vocabulary("get is has");

/** libgit2: `git_filter_register`. OpenSSL: `X509_STORE_CTX_set0_param`. */
export const REGISTERING_VERB = /^(register|install|(add|set|push)0|set|make|use)$/;

/** The registering verbs that count only with one of `CHOSEN_WORDS`. GSL: `gsl_set_error_handler` has none. */
export const CHOOSING_VERB = /^(set|make|use)$/;

/** A pointer that an initialiser only writes to. SQLite: `errmsg` of `sqlite3_exec`. */
export const STATUS_NAME = /(^|_)(err(or|msg)?|status|result)$/i;

/** The function takes its argument over. OpenSSL: `ASN1_STRING_set0`. */
export const TAKING_VERB = /^(set|add|push)0$/;

/** Box2D: `SetContactListener`. TinyXML-2: `InsertEndChild`. */
export const OBJECT_STORING_METHOD_VERBS =
  vocabulary(`set add register attach append prepend insert push connect subscribe install link enqueue
  observe watch listen bind adopt`);

/** TinyXML-2: `SetInternedStr`. pugixml: `reset`. */
export const MEMORY_STORING_METHOD_VERBS =
  vocabulary(`set reset init initialize initialise setup attach assign register install use bind define
  add push open wrap redirect on track follow select connect subscribe observe watch listen link`);

/** pugixml: `load_buffer_inplace`. */
export const IN_PLACE = /in_?(place|situ)/i;

/** An array that hides a struct's pointers from its callers. GLib: `dummy1` of `GHashTableIter`. */
export const HIDDEN_STORAGE_FIELD = /opaque|priv|reserved|internal|storage|impl|dummy|^_/i;

/** Jansson: `refcount` of `json_t`. */
export const REFERENCE_COUNT_FIELD = /(^|_)(n?refs|rc|ref_?(count|cnt))$/i;

/** Jansson: `type` of `json_t`. */
export const TYPE_TAG_FIELD = /(^|_)(type|kind|tag)$/i;

/** A method that may destroy what its object owns. TinyXML-2: `DeleteChildren`. JsonCpp: `removeMember`. */
export const REMOVING_METHOD_VERBS = vocabulary(`remove erase delete destroy pop clear reset drop discard evict prune
  purge unregister unload take extract detach replace assign load reload`);
/** A method that makes a vector longer. The C++ standard library: `push_back`. JsonCpp: `append`. */
export const GROWING_METHOD = /push|insert|emplace|append|extend|resize|reserve|grow/i;
/** A method that may change a vector's length. The C++ standard library: `shrink_to_fit`. JsonCpp: `removeIndex`. */
export const RESIZING_METHOD =
  /add|merge|remove|erase|delete|pop|clear|reset|shrink|assign|swap|load|^operator(<<|[+-]?=)$/i;

// Outputs

/** With one of these, C reads a leading `T **` before it writes. GLib: `g_trash_stack_push`. */
export const UPDATING_VERBS =
  vocabulary(`add append prepend insert push pop remove set put next advance replace swap move resize grow
  realloc reset clear update sort merge reverse`);

/** libgit2: `out`. SQLite: `ppDb`. */
export const OUTPUT_NAMES = vocabulary("out output result ret pp");

// Lengths

/** GLib: `n_elements`. HarfBuzz: `num_features`. libxml2: `nb_attributes`. */
export const COUNT_PREFIXES = vocabulary("n nb nr num number");

/** Words that add nothing to a length's name. GLib: `max_len`. Windows writes its types so: cbSize, dwLength. */
export const LENGTH_QUALIFIERS = vocabulary("max total of i u cb dw ul");

/** Words that only look like a count. libxml2: `nodes`. */
export const NOT_COUNTS = vocabulary(
  "names nodes notes needs nanos normals neighbors neighbours nulls account discount",
);

/** zlib: `destLen`. libgit2: `count`. */
export const LENGTH_SUFFIX = /^(.*?)(length|len|capacity|size|siz|sz|count|cnt)$/;

/** libgit2: `size_out`. */
export const LENGTH_PREFIX = /^(len|length|size|count)$/;

/** glibc: `__nmemb`, `__nbytes`. */
export const GLUED_COUNT = /^n(?:um)?(memb|elem|byte|[a-z]{2,}s)$/;

/** Words that only start with the n of a count. libxml2: `name`, `node`. */
export const NOT_GLUED_COUNT = /^(name|next|new|no|norm|neg|null)/;

/** What gets counted without being the array's elements. zlib: `windowBits`. GLib: `max_threads`. */
export const OTHER_QUANTITIES =
  vocabulary(`bit thread worker job iteration iter step round pass retry repeat repetition channel
  frame row col column line dim dimension window block chunk batch page word min tile kernel filter bin level digit
  suffix prefix pad padding actual expected`);

/** Their count is an array's length, but their size is not. GLib: `element_size`, `n_elements`. */
export const ELEMENT_WORDS = vocabulary("elem element item member memb type record entry object obj");

/** zlib: `buf`. libpng: `data`. libarchive: `buff`. */
export const BUFFER_WORDS = vocabulary("buf buff buffer data bytes blob mem memory chunk payload");

/** Names that could go with any length. zlib: `source`, `dest`. glibc: `__ptr`. */
export const NONDESCRIPT_WORDS =
  vocabulary(`ptr pointer addr array arr vec vector list value val byte in out input output src dst dest
  source result base str string text msg message`);

/** A `const char *` that is bytes to work on. libyaml: `input`. */
export const INPUT_DATA_NAMES = vocabulary("src source in input compressed");

/** A `const char *` that is a string, whatever else its name says. libxml2: `filename`, `URL`. */
export const LABEL_IN_NAME = /name|path|file|dir|url|uri/i;

/** libpng: `width`, `height`. GSL: `dim`. */
export const DIMENSION_WORDS = vocabulary(
  "k m p w h rows cols columns width height depth channels dim dims dimension rank",
);

/** libpng: `num_rows`. wcslib: `nrow`. */
export const ROWS_NAME = /^(n|nb|num)?rows?(count)?$/;

/** SQLite: `nCol`. */
export const COLUMNS_NAME = /^(n|nb|num)?col(umn)?s?(count)?$/;

/** One of these takes several numbers. HarfBuzz: `coords`. */
export const COMPOUND_ELEMENT = /^(xyz?|coord(inate)?|vertex|position|pixel|rgba?)$/;

/** GSL: `stride`, `tda`, and in its BLAS `incX`, `lda`. */
export const STRIDE_WORD = /stride|pitch$|^(inc[a-z]?|incr|increment|ld[a-z]?|tda|step)$/;

/** What goes into a container. GLib: `data` of `g_list_append`. */
export const ITEM_NAME = /^_*(item|data|value|key|elem(ent)?)$/;

/** Singular names of several things. GLib: `argv`, `str_array`. */
export const COLLECTION_WORD = /^(argv|array|arr|vec)$/;

/** Words that only say that a name is a pointer's. SQLite: `zSql`, `pBuf`. */
export const POINTER_WORD = /^(p|z|a|lp|ptr|buf|buffer|data|str|array)$/;

/** A writable `char *` that is text. glibc: `__template` of `mkstemp`. */
export const WRITABLE_PATH_NAME = /path|file_?name|template/i;

/** One struct with a plural name. libgit2: `opts`, `stats`. */
export const PLURAL_STRUCT_NAME = /^(opt(ion)?s|params|settings|stats|attrs|flags)$/;

/** Arrays of integers that are named like one size. GSL: `p`, `k`. */
export const SIZE_LIKE_ARRAY_NAME = /^([^n]|dims|numbers|nums)$/;

/** A writable pointer to one number. GSL: `result`, `abserr`. */
export const SINGLE_VALUE_WORDS =
  vocabulary(`result value val err error abserr status info flag ok found index idx pos sum total mean
  avg average var variance sd stddev min max norm`);

/** Beside one length, such an array is square. wcslib: `mat` of `matinv`. */
export const MATRIX_WORDS = vocabulary("matrix mat");

/** `n` intervals have `n + 1` of these. GSL: `range` of `gsl_histogram_set_ranges`. */
export const FENCEPOST_WORDS = vocabulary("range ranges edges bounds boundaries offsets indptr knots");

/** Bytes that may follow their length. OpenSSL: `in`, `out`. */
export const DIRECTION_WORDS = vocabulary("in out input output src dst dest source");

/** The array that rows and columns measure. libpng: `image`. GSL: `m`. */
export const GRID_WORDS = vocabulary("m mat matrix grid image img table");

/** Arrays of the same shape. GSL's BLAS: `A`, `B`, `C`. */
export const OPERAND_NAMES = vocabulary("a b c in out input output src dst dest source lhs rhs");

/** Each element takes two numbers. GSL: `gsl_fft_complex_radix2_forward`. */
export const PAIRED_ELEMENT_WORDS = vocabulary("complex cplx interleaved stereo");

/** What these write is longer or shorter than what they read. GSL: `gsl_poly_dd_hermite_init`. */
export const RESIZING_VERBS = vocabulary("convolve convolution correlate hermite upsample resample outer pairwise");

/** FFTW's transforms of real numbers, such as fftw_plan_dft_r2c_1d. */
export const HALF_SPECTRUM = /(^|_)(r2c|c2r|i?rfft)(_|$)/i;

/** Their arrays of indices end with a total. GSL: `gsl_spmatrix_cumsum`. */
export const SPARSE_WORDS = vocabulary("sparse spmatrix csr csc");

/** A count says how often. GSL: `gsl_odeiv2_driver_apply_fixed_step`. */
export const STEPPING_VERBS = vocabulary("step steps iterate advance");

/** The length counts items behind a `void *`. GLib: `g_array_append_vals`. */
export const UNSIZED_ITEM_WORDS = vocabulary("vals values items elems elements");

/** A length that is named for one direction does not measure the other. zlib: `sourceLen`. */
export const INPUT_WORDS = vocabulary("in input src source");

/** Likewise. zlib: `destLen`. */
export const OUTPUT_WORDS = vocabulary("out output dst dest");

/** Text that describes something, whose size may follow it. libcurl: `filename`. */
export const LABEL_NAME = /(name|path|file|url|uri|title|owner|group)$/i;

/** A clause of a comment that states a size. wcslib's comments. */
export const ABOUT_SIZE = /\b(elements?|entries|values|items|doubles|floats|length|size|long|room|holds?|array)\b/i;

/** JsonCpp: `beginDoc`, `endDoc`. The C++ standard library: `first`, `last`. */
export const RANGE_ENDS: Readonly<Record<string, string>> = { begin: "end", beg: "end", start: "end", first: "last" };

// Text

/** Fields whose names say only "the text". libgit2: `ptr` of `git_buf`. GLib: `str` of `GString`. */
export const CONTENT_NAMES =
  vocabulary(`s p z ptr str string text txt data buf buff buffer bytes chars base start begin val value
  content contents body payload`);

/** The `size` of these is in characters, which that of a font or a file is not. libgit2: `header`. */
export const SIZED_AS_TEXT = vocabulary("name key message msg header line token");

/** What such a function allocates is text. glibc: `strdup`, `wcsdup`. SQLite: `sqlite3_mprintf`. */
export const ABOUT_TEXT = /^(str|wcs)|(str|string|dup|text|name|path|printf?)$/;

// Callbacks

/** A `void *` that is someone's state. GLib: `user_data`. libcurl: `clientp`. zlib: `opaque`. glibc: `__cookie`. */
export const CONTEXT_WORDS =
  vocabulary(`user userdata udata userp userptr ud ctx ctxt context opaque arg cookie closure baton client
  clientp clientdata handle self state priv private extra env param params app instance stream`);

/** GLib: `GDestroyNotify`. SQLite: `xDestroy`. */
export const RELEASE_HOOK =
  /free|destroy|destruct|dtor|delet|dealloc|releas|dispos|clean_?up|finaliz|unref|^(x?del|drop)$/i;

/** libgit2: `git_treewalk_cb`. Expat: `handler`. */
export const CALLBACK_WORDS = vocabulary("callback cb handler hook listener");

/** A `void *` that is data in its own right. glibc: `__base` of `qsort`. GLib: `key`, `value`. */
export const PAYLOAD_WORDS = vocabulary(
  "buf buffer base item items elem element payload key value array src dst dest node entry",
);

/** The callback is used only during the call. glibc: `qsort`, `bsearch`, `twalk`. GLib: `g_list_foreach`. */
export const TRAVERSING_VERB = /^([a-z]{0,2}|heap|merge|quick)(sort|search|walk|visit)$|^(for)?each$/;

/** The traversal is only prepared, or goes on later. GLib: `g_thread_pool_set_sort_function`. */
export const OUTLASTING_WORDS = vocabulary(
  "set add register new create init open start begin async install on hook handler",
);
