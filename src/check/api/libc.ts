/** The part of the C library that allocates, or is known to keep no pointer, in the notation of notation.ts. */
import type { Table } from "./notation.js";

export const LIBC: Table = {
  memory: "{malloc,calloc}(-) {strdup,strndup,wcsdup} realloc(E)",
  first: "{,__builtin_}{memcpy,memmove,strcpy,strncpy,strcat,strncat}(uu) {,__builtin_}memset",
  harmless: `free(F) {strcmp,strncmp,strcasecmp,strncasecmp,memcmp,strspn,strcspn,wcscmp}(uu)
    {strlen,strnlen,wcslen,atoi,atol,atof,strtol,strtoul,strtoll,strtoull,strtod,sscanf,sprintf,printf,fprintf,puts,fputs,
      fclose,fileno,fseek,ftell,fread,fwrite,fgets,closedir,readdir,fopen,open,stat}
    {snprintf,vsnprintf,read,write,qsort,fflush}(-)`,
  never: `{abort,exit,_exit,_Exit,longjmp,siglongjmp,__assert_fail,__assert_rtn,_assert,_wassert,__builtin_unreachable,
    __builtin_trap,terminate}(-)`,
};
