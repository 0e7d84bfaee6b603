# Writes the table of codegen/ir/routines.h: cmake -DROOT=codegen -DOUTPUT=FILE -P EmbedRoutines.cmake
file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/*.kir")
set(arrays "")
set(rows "")
foreach(file IN LISTS files)
  string(REGEX REPLACE "\\.kir$" "" name "${file}")
  string(MAKE_C_IDENTIFIER "${name}" array)
  file(READ "${ROOT}/${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${name}\", (const char *)${array}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"codegen/ir/routines.h\"\n${arrays}"
     "const IrRoutines IR_ROUTINES[] = {\n${rows}    {0, 0}};\n")
