# find_package(ferrule CONFIG) defines ferrule_add_module(). docs/packaging.md describes it.
if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "ferrule needs CMake 3.20 or later")
endif()
cmake_policy(VERSION 3.20)

include(CMakeFindDependencyMacro)
find_dependency(Python 3.10 COMPONENTS Interpreter Development.Module)

function(_ferrule_command result)
  get_filename_component(root "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" DIRECTORY)
  if(EXISTS "${root}/__main__.py")
    # From the wheel, which may be installed for another Python than the one to build for.
    get_filename_component(path "${root}" DIRECTORY)
    if(NOT "$ENV{PYTHONPATH}" STREQUAL "")
      string(APPEND path ":$ENV{PYTHONPATH}")
    endif()
    set(${result} "${CMAKE_COMMAND}" -E env "PYTHONPATH=${path}" "${Python_EXECUTABLE}" -m ferrule PARENT_SCOPE)
  else()
    find_program(FERRULE_NODE node REQUIRED)
    set(${result} "${FERRULE_NODE}" "${root}/dist/cli/main.js" PARENT_SCOPE)
  endif()
endfunction()

# Sets config_name, config_language, config_abi3, config_sources, config_cflags, config_cxxflags and config_ldflags.
function(_ferrule_read_config config)
  _ferrule_command(ferrule)
  # CMake has read these variables itself.
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -E env --unset=CFLAGS --unset=CXXFLAGS --unset=LDFLAGS
            ${ferrule} cmake-describe "${config}" --python "${Python_EXECUTABLE}"
    OUTPUT_VARIABLE description
    COMMAND_ERROR_IS_FATAL ANY)
  foreach(key name language abi3 sources cflags cxxflags ldflags)
    string(JSON value GET "${description}" ${key})
    if(key MATCHES "^(sources|cflags|cxxflags)$")
      separate_arguments(value UNIX_COMMAND "${value}")
    endif()
    set(config_${key} "${value}" PARENT_SCOPE)
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${config}")
endfunction()

# The headers must be read with the macros, folders and standard with which the target is compiled.
function(_ferrule_target_options result target language)
  set(folders "$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>")
  set(macros "$<FILTER:$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>,INCLUDE,.>")
  set(standard "$<TARGET_PROPERTY:${target},${language}_STANDARD>")
  set(is_strict "$<STREQUAL:$<TARGET_PROPERTY:${target},${language}_EXTENSIONS>,OFF>")
  set(dialect "$<IF:${is_strict},c,gnu>$<$<STREQUAL:${language},CXX>:++>")
  set(${result}
      "$<$<BOOL:${folders}>:-I$<JOIN:${folders},$<SEMICOLON>-I>>"
      "$<$<BOOL:${macros}>:-D$<JOIN:${macros},$<SEMICOLON>-D>>"
      "$<$<BOOL:${standard}>:--std=${dialect}$<IF:$<STREQUAL:${standard},23>,$<IF:$<STREQUAL:${language},C>,2x,2b>,${standard}>>"
      PARENT_SCOPE)
endfunction()

function(_ferrule_flags result language)
  set(flags "${CMAKE_${language}_FLAGS}")
  set(configurations ${CMAKE_CONFIGURATION_TYPES} ${CMAKE_BUILD_TYPE})
  foreach(configuration IN LISTS configurations)
    string(TOUPPER "${configuration}" upper)
    string(APPEND flags " $<$<CONFIG:${configuration}>:${CMAKE_${language}_FLAGS_${upper}}>")
  endforeach()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

function(ferrule_add_module target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ABI3" "MODULE;CONFIG;LANGUAGE;DESTINATION" "HEADERS;SOURCES;OPTIONS")
  if(DEFINED arg_UNPARSED_ARGUMENTS OR NOT (arg_HEADERS OR arg_CONFIG))
    message(FATAL_ERROR "ferrule_add_module(${target}) needs HEADERS or CONFIG, and a keyword before each argument")
  endif()

  set(inputs "")
  set(module "${target}")
  set(language C)
  foreach(key language abi3 sources ldflags)
    set(config_${key} "")
  endforeach()
  if(arg_CONFIG)
    get_filename_component(config "${arg_CONFIG}" ABSOLUTE)
    _ferrule_read_config("${config}")
    list(APPEND inputs "${config}")
    set(module "${config_name}")
  endif()
  set(input_files ${inputs})
  foreach(header IN LISTS arg_HEADERS)
    get_filename_component(path "${header}" ABSOLUTE)
    # Any other is a name on the include path.
    if(EXISTS "${path}" OR IS_ABSOLUTE "${header}")
      set(header "${path}")
      list(APPEND input_files "${path}")
    endif()
    list(APPEND inputs "${header}")
    if(header MATCHES "\\.(hpp|hh|hxx|h\\+\\+|H|tpp|ipp)$")
      set(language CXX)
    endif()
  endforeach()
  if(arg_LANGUAGE)
    set(language "${arg_LANGUAGE}")
  elseif(config_language STREQUAL "c++")
    set(language CXX)
  endif()
  if(arg_MODULE)
    set(module "${arg_MODULE}")
  endif()
  if(NOT language MATCHES "^(C|CXX)$")
    message(FATAL_ERROR "ferrule_add_module(${target}): LANGUAGE is C or CXX, not ${language}")
  endif()
  # The runtime is C, whatever the headers are.
  foreach(needed C ${language})
    if(NOT CMAKE_${needed}_COMPILER_LOADED)
      message(FATAL_ERROR "ferrule_add_module(${target}) needs ${needed} among the LANGUAGES of project()")
    endif()
  endforeach()

  set(out "${CMAKE_CURRENT_BINARY_DIR}/ferrule/${target}")
  string(REPLACE "." "/" stem "${out}/${module}")
  get_filename_component(folder "${stem}" DIRECTORY)
  get_filename_component(name "${stem}" NAME)
  _ferrule_flags(flags ${language})
  # Always a file of its own: only reading the headers would show whether it can share theirs, and that is too late.
  set(runtime "${stem}_runtime.c")
  if(language STREQUAL "CXX")
    set(source "${stem}_module.cpp")
    set(environment "CXX=\"${CMAKE_CXX_COMPILER}\"" "CFLAGS=" "CXXFLAGS=${flags}")
    set(dialect c++)
  else()
    set(source "${stem}_module.c")
    set(environment "CFLAGS=${flags}" "CXXFLAGS=")
    set(dialect c)
  endif()

  _ferrule_command(ferrule)
  _ferrule_target_options(options ${target} ${language})
  if(arg_ABI3)
    list(APPEND options --abi3)
  endif()
  add_custom_command(
    OUTPUT "${source}"
    BYPRODUCTS "${runtime}" "${stem}.pyi" "${out}/flags"
    COMMAND "${CMAKE_COMMAND}" -E env "CC=\"${CMAKE_C_COMPILER}\"" ${environment}
            ${ferrule} generate ${inputs} -m "${module}" -x ${dialect} -o "${out}" --python "${Python_EXECUTABLE}"
            --keep-undefined --separate-runtime --depfile "${out}/depfile" --flags-file "${out}/flags"
            ${options} ${arg_OPTIONS}
    DEPENDS ${input_files}
    DEPFILE "${out}/depfile"
    COMMENT "Generating the bindings of ${module}"
    COMMAND_EXPAND_LISTS VERBATIM)

  Python_add_library(${target} MODULE WITH_SOABI "${source}" "${runtime}" ${arg_SOURCES} ${config_sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME "${name}" FERRULE_STUB "${stem}.pyi")
  if(arg_ABI3 OR config_abi3)
    set_target_properties(${target} PROPERTIES SUFFIX "$<IF:$<BOOL:${WIN32}>,.pyd,.abi3.so>")
    target_compile_definitions(${target} PRIVATE Py_LIMITED_API=0x030B0000)
  endif()
  set_source_files_properties("${source}" PROPERTIES COMPILE_OPTIONS "@${out}/flags")
  set_source_files_properties("${runtime}" PROPERTIES COMPILE_OPTIONS "-std=gnu11;-fno-strict-aliasing")
  foreach(file IN LISTS config_sources)
    if(file MATCHES "\\.c$")
      set_property(SOURCE "${file}" APPEND PROPERTY COMPILE_OPTIONS ${config_cflags})
    else()
      set_property(SOURCE "${file}" APPEND PROPERTY COMPILE_OPTIONS ${config_cxxflags})
    endif()
  endforeach()
  # A call to the library's own `step` must not end up in the C library's.
  target_link_options(${target} PRIVATE "LINKER:-Bsymbolic")
  # One item, so that CMake leaves the order of its words alone.
  target_link_libraries(${target} PRIVATE "-pthread ${config_ldflags} -lm -ldl")

  if(DEFINED arg_DESTINATION)
    install(TARGETS ${target} LIBRARY DESTINATION "${arg_DESTINATION}")
    install(DIRECTORY "${folder}/" DESTINATION "${arg_DESTINATION}" FILES_MATCHING PATTERN "*.pyi")
  endif()
endfunction()
