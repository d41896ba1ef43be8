<abi-corpus version='2.1' architecture='elf-amd-x86_64' soname='libbusproof.so.0'>
  <elf-function-symbols>
    <elf-symbol name='bp_basis_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_detect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_duration' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_layer_at' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_message_value' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_at' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_complete' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_line' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_named' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_option' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_parse' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_model_protocol' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_name_of' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_protocol_at' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_protocol_named' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_rule_at' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_rule_named' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_rule_severity' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_sample_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_settings_find' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_settings_is' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_settings_number' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_settings_put' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_settings_text' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_severity_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_side_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_sink_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_text_add' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_text_append' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_text_hex' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_text_in' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='bp_text_vadd' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <elf-variable-symbols>
    <elf-symbol name='bp_unframed_layer' size='64' type='object-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-variable-symbols>
  <abi-instr address-size='64' path='&lt;artificial&gt;-c' language='LANG_C11'>
    <type-decl name='bool' size-in-bits='8' id='type-id-1'/>
    <array-type-def dimensions='1' type-id='type-id-2' size-in-bits='35840' id='type-id-3'>
      <subrange length='16' type-id='type-id-4' id='type-id-5'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-6' size-in-bits='12288' id='type-id-7'>
      <subrange length='64' type-id='type-id-4' id='type-id-8'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-9' size-in-bits='835584' id='type-id-10'>
      <subrange length='4352' type-id='type-id-4' id='type-id-11'/>
    </array-type-def>
    <type-decl name='char' size-in-bits='8' id='type-id-12'/>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='8192' id='type-id-13'>
      <subrange length='1024' type-id='type-id-4' id='type-id-14'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='2048' id='type-id-15'>
      <subrange length='256' type-id='type-id-4' id='type-id-16'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='262144' id='type-id-17'>
      <subrange length='32768' type-id='type-id-4' id='type-id-18'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='256' id='type-id-19'>
      <subrange length='32' type-id='type-id-4' id='type-id-20'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='320' id='type-id-21'>
      <subrange length='40' type-id='type-id-4' id='type-id-22'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-12' size-in-bits='4096' id='type-id-23'>
      <subrange length='512' type-id='type-id-4' id='type-id-24'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-25' size-in-bits='256' id='type-id-26'>
      <subrange length='4' type-id='type-id-4' id='type-id-27'/>
    </array-type-def>
    <enum-decl name='bp_basis' naming-typedef-id='type-id-28' id='type-id-29'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_STATED' value='0'/>
      <enumerator name='BP_FAMILY' value='1'/>
      <enumerator name='BP_ASSUMED' value='2'/>
      <enumerator name='BP_REMARK' value='3'/>
    </enum-decl>
    <enum-decl name='bp_definition_kind' naming-typedef-id='type-id-31' id='type-id-32'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_DEFINES_COMMAND' value='0'/>
      <enumerator name='BP_DEFINES_READ' value='1'/>
      <enumerator name='BP_DEFINES_WRITE' value='2'/>
    </enum-decl>
    <enum-decl name='bp_field_type' naming-typedef-id='type-id-33' id='type-id-34'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_UNSIGNED' value='0'/>
      <enumerator name='BP_SIGNED' value='1'/>
      <enumerator name='BP_BOOLEAN' value='2'/>
      <enumerator name='BP_BYTES' value='3'/>
      <enumerator name='BP_STRING' value='4'/>
      <enumerator name='BP_DURATION' value='5'/>
      <enumerator name='BP_FRAME' value='6'/>
    </enum-decl>
    <enum-decl name='bp_medium' naming-typedef-id='type-id-35' id='type-id-36'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_TCP' value='0'/>
      <enumerator name='BP_SERIAL' value='1'/>
      <enumerator name='BP_CAN' value='2'/>
    </enum-decl>
    <enum-decl name='bp_option_kind' naming-typedef-id='type-id-37' id='type-id-38'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_OPTION_NUMBER' value='0'/>
      <enumerator name='BP_OPTION_CHOICE' value='1'/>
      <enumerator name='BP_OPTION_TEXT' value='2'/>
      <enumerator name='BP_OPTION_FILE' value='3'/>
    </enum-decl>
    <enum-decl name='bp_parity' naming-typedef-id='type-id-39' id='type-id-40'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_PARITY_UNKNOWN' value='0'/>
      <enumerator name='BP_PARITY_NONE' value='1'/>
      <enumerator name='BP_PARITY_EVEN' value='2'/>
      <enumerator name='BP_PARITY_ODD' value='3'/>
      <enumerator name='BP_PARITY_NINTH' value='4'/>
    </enum-decl>
    <enum-decl name='bp_progress' naming-typedef-id='type-id-41' id='type-id-42'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_STARTING' value='0'/>
      <enumerator name='BP_SENDING' value='1'/>
      <enumerator name='BP_WAITING' value='2'/>
      <enumerator name='BP_IDLE' value='3'/>
      <enumerator name='BP_REJECTED' value='4'/>
      <enumerator name='BP_BROKEN' value='5'/>
    </enum-decl>
    <enum-decl name='bp_severity' naming-typedef-id='type-id-43' id='type-id-44'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_NOTE' value='0'/>
      <enumerator name='BP_WARNING' value='1'/>
      <enumerator name='BP_ERROR' value='2'/>
    </enum-decl>
    <enum-decl name='bp_side' naming-typedef-id='type-id-45' id='type-id-46'>
      <underlying-type type-id='type-id-30'/>
      <enumerator name='BP_UNKNOWN_SIDE' value='0'/>
      <enumerator name='BP_CONTROLLER' value='1'/>
      <enumerator name='BP_DEVICE' value='2'/>
    </enum-decl>
    <type-decl name='int' size-in-bits='32' id='type-id-47'/>
    <type-decl name='long int' size-in-bits='64' id='type-id-48'/>
    <class-decl name='__va_list_tag' size-in-bits='192' is-struct='yes' visibility='default' id='type-id-49'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='gp_offset' type-id='type-id-50' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='fp_offset' type-id='type-id-50' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='overflow_arg_area' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='reg_save_area' type-id='type-id-51' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_channel' size-in-bits='128' is-struct='yes' naming-typedef-id='type-id-52' visibility='default' id='type-id-53'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='controller' type-id='type-id-55' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_chunk' size-in-bits='384' is-struct='yes' naming-typedef-id='type-id-56' visibility='default' id='type-id-57'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='time' type-id='type-id-58' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='bytes' type-id='type-id-59' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='marks' type-id='type-id-59' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='size' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='from' type-id='type-id-45' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='flags' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='port' type-id='type-id-62' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_definition' size-in-bits='640' is-struct='yes' naming-typedef-id='type-id-63' visibility='default' id='type-id-64'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='layer' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='type-id-21' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='kind' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='416'>
        <var-decl name='address' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='code' type-id='type-id-62' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='480'>
        <var-decl name='read_code' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='long_request' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='520'>
        <var-decl name='long_reply' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='528'>
        <var-decl name='needs_programming' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='544'>
        <var-decl name='minimum' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='maximum' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='608'>
        <var-decl name='initial' type-id='type-id-65' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_detection' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-66' visibility='default' id='type-id-67'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='best' type-id='type-id-68' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='score' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='rival' type-id='type-id-68' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_extension' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-69' visibility='default' id='type-id-70'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='value_size' type-id='type-id-62' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='8'>
        <var-decl name='shares_codes' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='problem' type-id='type-id-71' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='steps' type-id='type-id-54' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_field' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-72' visibility='default' id='type-id-73'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='label' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='type' type-id='type-id-33' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='flags' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='names' type-id='type-id-74' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_finding' size-in-bits='2240' is-struct='yes' naming-typedef-id='type-id-2' visibility='default' id='type-id-75'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='rule' type-id='type-id-76' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='severity' type-id='type-id-43' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='blames' type-id='type-id-45' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='station' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='gateway' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='text' type-id='type-id-15' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_layer' size-in-bits='512' is-struct='yes' naming-typedef-id='type-id-77' visibility='default' id='type-id-78'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='title' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='fields' type-id='type-id-79' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='field_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='rules' type-id='type-id-76' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='rule_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='request_field' type-id='type-id-79' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='reply_time_field' type-id='type-id-79' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_line' size-in-bits='96' is-struct='yes' naming-typedef-id='type-id-80' visibility='default' id='type-id-81'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='baud' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='parity' type-id='type-id-39' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='rts_cts' type-id='type-id-1' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_machine' size-in-bits='512' is-struct='yes' naming-typedef-id='type-id-82' visibility='default' id='type-id-83'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='size' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='init' type-id='type-id-84' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='feed' type-id='type-id-85' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='deadline' type-id='type-id-86' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='control' type-id='type-id-87' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='submit' type-id='type-id-88' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='progress' type-id='type-id-89' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='yields' type-id='type-id-90' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_message' size-in-bits='1147712' is-struct='yes' naming-typedef-id='type-id-91' visibility='default' id='type-id-92'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='layer' type-id='type-id-93' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='protocol' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='frame' type-id='type-id-94' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='wire' type-id='type-id-56' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='flags' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='608'>
        <var-decl name='wants' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='station' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='672'>
        <var-decl name='gateway' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='source' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='736'>
        <var-decl name='destination' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='reply_time' type-id='type-id-58' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='model' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='state' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='summary' type-id='type-id-95' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1216'>
        <var-decl name='shows' type-id='type-id-95' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1472'>
        <var-decl name='exercised' type-id='type-id-96' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1600'>
        <var-decl name='finding_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1664'>
        <var-decl name='value_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1728'>
        <var-decl name='arena_used' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1792'>
        <var-decl name='depth' type-id='type-id-62' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1800'>
        <var-decl name='overflowed' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1808'>
        <var-decl name='summary_buffer' type-id='type-id-13' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='10000'>
        <var-decl name='shows_buffer' type-id='type-id-23' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='14144'>
        <var-decl name='findings' type-id='type-id-3' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='49984'>
        <var-decl name='values' type-id='type-id-10' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='885568'>
        <var-decl name='arena' type-id='type-id-17' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_model' size-in-bits='1152' is-struct='yes' visibility='default' id='type-id-97'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='title' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='protocol' type-id='type-id-68' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='second_port' type-id='type-id-68' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='line' type-id='type-id-98' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='options' type-id='type-id-26' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='check' type-id='type-id-99' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='device' type-id='type-id-55' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='control_help' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='channels' type-id='type-id-100' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='parse' type-id='type-id-101' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='workload' type-id='type-id-102' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='profile' type-id='type-id-103' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='screen' type-id='type-id-104' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1088'>
        <var-decl name='variant' type-id='type-id-51' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_monitor_config' size-in-bits='448' is-struct='yes' naming-typedef-id='type-id-105' visibility='default' id='type-id-106'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='tolerance' type-id='type-id-58' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='line' type-id='type-id-80' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='devices' type-id='type-id-107' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='device_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='definitions' type-id='type-id-108' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='definition_count' type-id='type-id-60' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_name' size-in-bits='128' is-struct='yes' naming-typedef-id='type-id-109' visibility='default' id='type-id-110'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='value' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_named_device' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-111' visibility='default' id='type-id-112'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='address' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='model' type-id='type-id-113' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='settings' type-id='type-id-114' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_option' size-in-bits='384' is-struct='yes' naming-typedef-id='type-id-115' visibility='default' id='type-id-116'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='key' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='kind' type-id='type-id-37' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='fallback' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='help' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='choices' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='minimum' type-id='type-id-65' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='maximum' type-id='type-id-65' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_outlet' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-117' visibility='default' id='type-id-118'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='transmit' type-id='type-id-119' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='deliver' type-id='type-id-120' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='context' type-id='type-id-51' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_phrase' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-121' visibility='default' id='type-id-122'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='text' type-id='type-id-19' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_protocol' size-in-bits='960' is-struct='yes' naming-typedef-id='type-id-123' visibility='default' id='type-id-124'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='title' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='medium' type-id='type-id-35' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='tcp_port' type-id='type-id-125' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='lines' type-id='type-id-126' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='layers' type-id='type-id-127' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='answers_like_echo' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='monitor_size' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='monitor_init' type-id='type-id-128' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='monitor_feed' type-id='type-id-129' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='recognise' type-id='type-id-130' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='measure' type-id='type-id-131' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='seal' type-id='type-id-132' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='usual_form' type-id='type-id-133' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='effects' type-id='type-id-134' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='extension' type-id='type-id-135' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_rule' size-in-bits='320' is-struct='yes' naming-typedef-id='type-id-136' visibility='default' id='type-id-137'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='basis' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='binds' type-id='type-id-45' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='sentence' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='source' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='suite_only' type-id='type-id-1' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_sample' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-138' visibility='default' id='type-id-139'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='chunks' type-id='type-id-140' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='line' type-id='type-id-80' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_setting' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-6' visibility='default' id='type-id-141'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='key' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='value' type-id='type-id-54' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='content' type-id='type-id-54' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_settings' size-in-bits='12672' is-struct='yes' naming-typedef-id='type-id-142' visibility='default' id='type-id-143'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='items' type-id='type-id-7' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12288'>
        <var-decl name='count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12352'>
        <var-decl name='definitions' type-id='type-id-108' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12416'>
        <var-decl name='definition_count' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12480'>
        <var-decl name='baud' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12544'>
        <var-decl name='slack' type-id='type-id-58' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12608'>
        <var-decl name='presumed' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='12616'>
        <var-decl name='resumed' type-id='type-id-1' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_sink' size-in-bits='1147968' is-struct='yes' naming-typedef-id='type-id-144' visibility='default' id='type-id-145'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='receive' type-id='type-id-146' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='context' type-id='type-id-51' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='wants' type-id='type-id-61' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='counts_frames' type-id='type-id-1' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='frame' type-id='type-id-94' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='message' type-id='type-id-91' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_text' size-in-bits='256' is-struct='yes' naming-typedef-id='type-id-95' visibility='default' id='type-id-147'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='type-id-148' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='size' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='capacity' type-id='type-id-60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='cut' type-id='type-id-1' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='bp_value' size-in-bits='192' is-struct='yes' naming-typedef-id='type-id-9' visibility='default' id='type-id-149'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='field' type-id='type-id-79' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='' type-id='type-id-150' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='size' type-id='type-id-125' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='144'>
        <var-decl name='offset' type-id='type-id-125' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='length' type-id='type-id-125' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='176'>
        <var-decl name='depth' type-id='type-id-62' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='184'>
        <var-decl name='empty' type-id='type-id-1' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__int32_t' type-id='type-id-47' id='type-id-151'/>
    <typedef-decl name='__int64_t' type-id='type-id-48' id='type-id-152'/>
    <typedef-decl name='__uint16_t' type-id='type-id-153' id='type-id-154'/>
    <typedef-decl name='__uint32_t' type-id='type-id-50' id='type-id-155'/>
    <typedef-decl name='__uint64_t' type-id='type-id-4' id='type-id-156'/>
    <typedef-decl name='__uint8_t' type-id='type-id-157' id='type-id-158'/>
    <typedef-decl name='bp_basis' type-id='type-id-29' id='type-id-28'/>
    <typedef-decl name='bp_channel' type-id='type-id-53' id='type-id-52'/>
    <typedef-decl name='bp_chunk' type-id='type-id-57' id='type-id-56'/>
    <typedef-decl name='bp_definition' type-id='type-id-64' id='type-id-63'/>
    <typedef-decl name='bp_definition_kind' type-id='type-id-32' id='type-id-31'/>
    <typedef-decl name='bp_detection' type-id='type-id-67' id='type-id-66'/>
    <typedef-decl name='bp_extension' type-id='type-id-70' id='type-id-69'/>
    <typedef-decl name='bp_field' type-id='type-id-73' id='type-id-72'/>
    <typedef-decl name='bp_field_type' type-id='type-id-34' id='type-id-33'/>
    <typedef-decl name='bp_finding' type-id='type-id-75' id='type-id-2'/>
    <typedef-decl name='bp_layer' type-id='type-id-78' id='type-id-77'/>
    <typedef-decl name='bp_line' type-id='type-id-81' id='type-id-80'/>
    <typedef-decl name='bp_machine' type-id='type-id-83' id='type-id-82'/>
    <typedef-decl name='bp_medium' type-id='type-id-36' id='type-id-35'/>
    <typedef-decl name='bp_message' type-id='type-id-92' id='type-id-91'/>
    <typedef-decl name='bp_message_parser' type-id='type-id-159' id='type-id-160'/>
    <typedef-decl name='bp_model' type-id='type-id-97' id='type-id-161'/>
    <typedef-decl name='bp_monitor_config' type-id='type-id-106' id='type-id-105'/>
    <typedef-decl name='bp_name' type-id='type-id-110' id='type-id-109'/>
    <typedef-decl name='bp_named_device' type-id='type-id-112' id='type-id-111'/>
    <typedef-decl name='bp_option' type-id='type-id-116' id='type-id-115'/>
    <typedef-decl name='bp_option_kind' type-id='type-id-38' id='type-id-37'/>
    <typedef-decl name='bp_outlet' type-id='type-id-118' id='type-id-117'/>
    <typedef-decl name='bp_parity' type-id='type-id-40' id='type-id-39'/>
    <typedef-decl name='bp_phrase' type-id='type-id-122' id='type-id-121'/>
    <typedef-decl name='bp_progress' type-id='type-id-42' id='type-id-41'/>
    <typedef-decl name='bp_protocol' type-id='type-id-124' id='type-id-123'/>
    <typedef-decl name='bp_receiver' type-id='type-id-162' id='type-id-163'/>
    <typedef-decl name='bp_rule' type-id='type-id-137' id='type-id-136'/>
    <typedef-decl name='bp_sample' type-id='type-id-139' id='type-id-138'/>
    <typedef-decl name='bp_setting' type-id='type-id-141' id='type-id-6'/>
    <typedef-decl name='bp_settings' type-id='type-id-143' id='type-id-142'/>
    <typedef-decl name='bp_severity' type-id='type-id-44' id='type-id-43'/>
    <typedef-decl name='bp_side' type-id='type-id-46' id='type-id-45'/>
    <typedef-decl name='bp_sink' type-id='type-id-145' id='type-id-144'/>
    <typedef-decl name='bp_text' type-id='type-id-147' id='type-id-95'/>
    <typedef-decl name='bp_time' type-id='type-id-164' id='type-id-58'/>
    <typedef-decl name='bp_value' type-id='type-id-149' id='type-id-9'/>
    <typedef-decl name='int32_t' type-id='type-id-151' id='type-id-65'/>
    <typedef-decl name='int64_t' type-id='type-id-152' id='type-id-164'/>
    <typedef-decl name='size_t' type-id='type-id-4' id='type-id-60'/>
    <typedef-decl name='uint16_t' type-id='type-id-154' id='type-id-125'/>
    <typedef-decl name='uint32_t' type-id='type-id-155' id='type-id-61'/>
    <typedef-decl name='uint64_t' type-id='type-id-156' id='type-id-94'/>
    <typedef-decl name='uint8_t' type-id='type-id-158' id='type-id-62'/>
    <array-type-def dimensions='1' type-id='type-id-94' size-in-bits='128' id='type-id-96'>
      <subrange length='2' type-id='type-id-4' id='type-id-165'/>
    </array-type-def>
    <union-decl name='__anonymous_union__' size-in-bits='64' is-anonymous='yes' visibility='default' id='type-id-150'>
      <data-member access='public'>
        <var-decl name='number' type-id='type-id-164' visibility='default'/>
      </data-member>
      <data-member access='public'>
        <var-decl name='bytes' type-id='type-id-59' visibility='default'/>
      </data-member>
      <data-member access='public'>
        <var-decl name='string' type-id='type-id-54' visibility='default'/>
      </data-member>
    </union-decl>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='type-id-30'/>
    <type-decl name='unsigned char' size-in-bits='8' id='type-id-157'/>
    <type-decl name='unsigned int' size-in-bits='32' id='type-id-50'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='type-id-4'/>
    <type-decl name='unsigned short int' size-in-bits='16' id='type-id-153'/>
    <pointer-type-def type-id='type-id-49' size-in-bits='64' id='type-id-166'/>
    <pointer-type-def type-id='type-id-167' size-in-bits='64' id='type-id-99'/>
    <pointer-type-def type-id='type-id-168' size-in-bits='64' id='type-id-90'/>
    <pointer-type-def type-id='type-id-169' size-in-bits='64' id='type-id-87'/>
    <pointer-type-def type-id='type-id-170' size-in-bits='64' id='type-id-88'/>
    <pointer-type-def type-id='type-id-160' size-in-bits='64' id='type-id-101'/>
    <pointer-type-def type-id='type-id-163' size-in-bits='64' id='type-id-146'/>
    <pointer-type-def type-id='type-id-142' size-in-bits='64' id='type-id-171'/>
    <pointer-type-def type-id='type-id-144' size-in-bits='64' id='type-id-172'/>
    <pointer-type-def type-id='type-id-95' size-in-bits='64' id='type-id-173'/>
    <pointer-type-def type-id='type-id-12' size-in-bits='64' id='type-id-148'/>
    <qualified-type-def type-id='type-id-52' const='yes' id='type-id-174'/>
    <pointer-type-def type-id='type-id-174' size-in-bits='64' id='type-id-100'/>
    <qualified-type-def type-id='type-id-56' const='yes' id='type-id-175'/>
    <pointer-type-def type-id='type-id-175' size-in-bits='64' id='type-id-140'/>
    <qualified-type-def type-id='type-id-63' const='yes' id='type-id-176'/>
    <pointer-type-def type-id='type-id-176' size-in-bits='64' id='type-id-108'/>
    <qualified-type-def type-id='type-id-69' const='yes' id='type-id-177'/>
    <pointer-type-def type-id='type-id-177' size-in-bits='64' id='type-id-135'/>
    <qualified-type-def type-id='type-id-72' const='yes' id='type-id-178'/>
    <pointer-type-def type-id='type-id-178' size-in-bits='64' id='type-id-79'/>
    <qualified-type-def type-id='type-id-77' const='yes' id='type-id-179'/>
    <pointer-type-def type-id='type-id-179' size-in-bits='64' id='type-id-93'/>
    <qualified-type-def type-id='type-id-93' const='yes' id='type-id-180'/>
    <pointer-type-def type-id='type-id-180' size-in-bits='64' id='type-id-127'/>
    <qualified-type-def type-id='type-id-80' const='yes' id='type-id-181'/>
    <pointer-type-def type-id='type-id-181' size-in-bits='64' id='type-id-126'/>
    <qualified-type-def type-id='type-id-82' const='yes' id='type-id-182'/>
    <pointer-type-def type-id='type-id-182' size-in-bits='64' id='type-id-55'/>
    <qualified-type-def type-id='type-id-91' const='yes' id='type-id-183'/>
    <pointer-type-def type-id='type-id-183' size-in-bits='64' id='type-id-184'/>
    <qualified-type-def type-id='type-id-161' const='yes' id='type-id-185'/>
    <pointer-type-def type-id='type-id-185' size-in-bits='64' id='type-id-113'/>
    <qualified-type-def type-id='type-id-105' const='yes' id='type-id-186'/>
    <pointer-type-def type-id='type-id-186' size-in-bits='64' id='type-id-187'/>
    <qualified-type-def type-id='type-id-109' const='yes' id='type-id-188'/>
    <pointer-type-def type-id='type-id-188' size-in-bits='64' id='type-id-74'/>
    <qualified-type-def type-id='type-id-111' const='yes' id='type-id-189'/>
    <pointer-type-def type-id='type-id-189' size-in-bits='64' id='type-id-107'/>
    <qualified-type-def type-id='type-id-115' const='yes' id='type-id-190'/>
    <pointer-type-def type-id='type-id-190' size-in-bits='64' id='type-id-25'/>
    <qualified-type-def type-id='type-id-117' const='yes' id='type-id-191'/>
    <pointer-type-def type-id='type-id-191' size-in-bits='64' id='type-id-192'/>
    <qualified-type-def type-id='type-id-193' const='yes' id='type-id-194'/>
    <pointer-type-def type-id='type-id-194' size-in-bits='64' id='type-id-103'/>
    <qualified-type-def type-id='type-id-123' const='yes' id='type-id-195'/>
    <pointer-type-def type-id='type-id-195' size-in-bits='64' id='type-id-68'/>
    <qualified-type-def type-id='type-id-136' const='yes' id='type-id-196'/>
    <pointer-type-def type-id='type-id-196' size-in-bits='64' id='type-id-76'/>
    <qualified-type-def type-id='type-id-138' const='yes' id='type-id-197'/>
    <pointer-type-def type-id='type-id-197' size-in-bits='64' id='type-id-198'/>
    <qualified-type-def type-id='type-id-199' const='yes' id='type-id-200'/>
    <pointer-type-def type-id='type-id-200' size-in-bits='64' id='type-id-104'/>
    <qualified-type-def type-id='type-id-6' const='yes' id='type-id-201'/>
    <pointer-type-def type-id='type-id-201' size-in-bits='64' id='type-id-202'/>
    <qualified-type-def type-id='type-id-142' const='yes' id='type-id-203'/>
    <pointer-type-def type-id='type-id-203' size-in-bits='64' id='type-id-114'/>
    <qualified-type-def type-id='type-id-9' const='yes' id='type-id-204'/>
    <pointer-type-def type-id='type-id-204' size-in-bits='64' id='type-id-205'/>
    <qualified-type-def type-id='type-id-12' const='yes' id='type-id-206'/>
    <pointer-type-def type-id='type-id-206' size-in-bits='64' id='type-id-54'/>
    <pointer-type-def type-id='type-id-207' size-in-bits='64' id='type-id-71'/>
    <qualified-type-def type-id='type-id-54' const='yes' id='type-id-208'/>
    <pointer-type-def type-id='type-id-208' size-in-bits='64' id='type-id-102'/>
    <qualified-type-def type-id='type-id-62' const='yes' id='type-id-209'/>
    <pointer-type-def type-id='type-id-209' size-in-bits='64' id='type-id-59'/>
    <pointer-type-def type-id='type-id-60' size-in-bits='64' id='type-id-210'/>
    <pointer-type-def type-id='type-id-211' size-in-bits='64' id='type-id-98'/>
    <pointer-type-def type-id='type-id-212' size-in-bits='64' id='type-id-89'/>
    <pointer-type-def type-id='type-id-213' size-in-bits='64' id='type-id-86'/>
    <pointer-type-def type-id='type-id-214' size-in-bits='64' id='type-id-131'/>
    <pointer-type-def type-id='type-id-215' size-in-bits='64' id='type-id-133'/>
    <pointer-type-def type-id='type-id-216' size-in-bits='64' id='type-id-130'/>
    <pointer-type-def type-id='type-id-217' size-in-bits='64' id='type-id-134'/>
    <pointer-type-def type-id='type-id-62' size-in-bits='64' id='type-id-218'/>
    <pointer-type-def type-id='type-id-219' size-in-bits='64' id='type-id-132'/>
    <pointer-type-def type-id='type-id-220' size-in-bits='64' id='type-id-119'/>
    <pointer-type-def type-id='type-id-221' size-in-bits='64' id='type-id-129'/>
    <pointer-type-def type-id='type-id-222' size-in-bits='64' id='type-id-85'/>
    <pointer-type-def type-id='type-id-223' size-in-bits='64' id='type-id-84'/>
    <pointer-type-def type-id='type-id-224' size-in-bits='64' id='type-id-128'/>
    <pointer-type-def type-id='type-id-225' size-in-bits='64' id='type-id-120'/>
    <pointer-type-def type-id='type-id-226' size-in-bits='64' id='type-id-51'/>
    <class-decl name='bp_profile' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-193'/>
    <class-decl name='bp_screen' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-199'/>
    <type-decl name='variadic parameter type' id='type-id-227'/>
    <type-decl name='void' id='type-id-226'/>
    <function-decl name='bp_detect' mangled-name='bp_detect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_detect'>
      <parameter type-id='type-id-198' name='sample'/>
      <parameter type-id='type-id-35' name='medium'/>
      <return type-id='type-id-66'/>
    </function-decl>
    <function-decl name='bp_sample_bytes' mangled-name='bp_sample_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_sample_bytes'>
      <parameter type-id='type-id-198' name='sample'/>
      <parameter type-id='type-id-45' name='from'/>
      <parameter type-id='type-id-218' name='bytes'/>
      <parameter type-id='type-id-60' name='capacity'/>
      <return type-id='type-id-60'/>
    </function-decl>
    <function-decl name='bp_name_of' mangled-name='bp_name_of' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_name_of'>
      <parameter type-id='type-id-74' name='names'/>
      <parameter type-id='type-id-61' name='value'/>
      <return type-id='type-id-54'/>
    </function-decl>
    <function-decl name='bp_rule_severity' mangled-name='bp_rule_severity' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_rule_severity'>
      <parameter type-id='type-id-76' name='rule'/>
      <return type-id='type-id-43'/>
    </function-decl>
    <function-decl name='bp_severity_name' mangled-name='bp_severity_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_severity_name'>
      <parameter type-id='type-id-43' name='severity'/>
      <return type-id='type-id-54'/>
    </function-decl>
    <function-decl name='bp_basis_name' mangled-name='bp_basis_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_basis_name'>
      <parameter type-id='type-id-28' name='basis'/>
      <return type-id='type-id-54'/>
    </function-decl>
    <function-decl name='bp_side_name' mangled-name='bp_side_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_side_name'>
      <parameter type-id='type-id-45' name='side'/>
      <return type-id='type-id-54'/>
    </function-decl>
    <function-decl name='bp_model_option' mangled-name='bp_model_option' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_option'>
      <parameter type-id='type-id-113' name='model'/>
      <parameter type-id='type-id-54' name='key'/>
      <return type-id='type-id-25'/>
    </function-decl>
    <function-decl name='bp_model_complete' mangled-name='bp_model_complete' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_complete'>
      <parameter type-id='type-id-113' name='model'/>
      <parameter type-id='type-id-171' name='settings'/>
      <parameter type-id='type-id-173' name='why'/>
      <return type-id='type-id-1'/>
    </function-decl>
    <function-decl name='bp_model_protocol' mangled-name='bp_model_protocol' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_protocol'>
      <parameter type-id='type-id-113' name='model'/>
      <parameter type-id='type-id-114' name='settings'/>
      <return type-id='type-id-68'/>
    </function-decl>
    <function-decl name='bp_model_line' mangled-name='bp_model_line' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_line'>
      <parameter type-id='type-id-113' name='model'/>
      <parameter type-id='type-id-114' name='settings'/>
      <return type-id='type-id-80'/>
    </function-decl>
    <function-decl name='bp_model_parse' mangled-name='bp_model_parse' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_parse'>
      <parameter type-id='type-id-113' name='model'/>
      <parameter type-id='type-id-54' name='text'/>
      <parameter type-id='type-id-218' name='bytes'/>
      <parameter type-id='type-id-60' name='capacity'/>
      <parameter type-id='type-id-210' name='size'/>
      <parameter type-id='type-id-173' name='why'/>
      <return type-id='type-id-1'/>
    </function-decl>
    <function-decl name='bp_protocol_at' mangled-name='bp_protocol_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_protocol_at'>
      <parameter type-id='type-id-60' name='index'/>
      <return type-id='type-id-68'/>
    </function-decl>
    <function-decl name='bp_layer_at' mangled-name='bp_layer_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_layer_at'>
      <parameter type-id='type-id-60' name='index'/>
      <return type-id='type-id-93'/>
    </function-decl>
    <function-decl name='bp_model_at' mangled-name='bp_model_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_at'>
      <parameter type-id='type-id-60' name='index'/>
      <return type-id='type-id-113'/>
    </function-decl>
    <function-decl name='bp_rule_at' mangled-name='bp_rule_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_rule_at'>
      <parameter type-id='type-id-60' name='index'/>
      <return type-id='type-id-76'/>
    </function-decl>
    <function-decl name='bp_protocol_named' mangled-name='bp_protocol_named' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_protocol_named'>
      <parameter type-id='type-id-54' name='name'/>
      <return type-id='type-id-68'/>
    </function-decl>
    <function-decl name='bp_model_named' mangled-name='bp_model_named' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_model_named'>
      <parameter type-id='type-id-54' name='name'/>
      <return type-id='type-id-113'/>
    </function-decl>
    <function-decl name='bp_rule_named' mangled-name='bp_rule_named' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_rule_named'>
      <parameter type-id='type-id-54' name='id'/>
      <return type-id='type-id-76'/>
    </function-decl>
    <function-decl name='bp_sink_init' mangled-name='bp_sink_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_sink_init'>
      <parameter type-id='type-id-172' name='sink'/>
      <parameter type-id='type-id-61' name='wants'/>
      <parameter type-id='type-id-146' name='receive'/>
      <parameter type-id='type-id-51' name='context'/>
      <return type-id='type-id-226'/>
    </function-decl>
    <function-decl name='bp_message_value' mangled-name='bp_message_value' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_message_value'>
      <parameter type-id='type-id-184' name='message'/>
      <parameter type-id='type-id-54' name='field_name'/>
      <return type-id='type-id-205'/>
    </function-decl>
    <function-decl name='bp_settings_put' mangled-name='bp_settings_put' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_settings_put'>
      <parameter type-id='type-id-171' name='settings'/>
      <parameter type-id='type-id-54' name='key'/>
      <parameter type-id='type-id-54' name='value'/>
      <return type-id='type-id-1'/>
    </function-decl>
    <function-decl name='bp_settings_find' mangled-name='bp_settings_find' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_settings_find'>
      <parameter type-id='type-id-114' name='settings'/>
      <parameter type-id='type-id-54' name='key'/>
      <return type-id='type-id-202'/>
    </function-decl>
    <function-decl name='bp_settings_text' mangled-name='bp_settings_text' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_settings_text'>
      <parameter type-id='type-id-114' name='settings'/>
      <parameter type-id='type-id-54' name='key'/>
      <return type-id='type-id-54'/>
    </function-decl>
    <function-decl name='bp_settings_number' mangled-name='bp_settings_number' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_settings_number'>
      <parameter type-id='type-id-114' name='settings'/>
      <parameter type-id='type-id-54' name='key'/>
      <return type-id='type-id-65'/>
    </function-decl>
    <function-decl name='bp_settings_is' mangled-name='bp_settings_is' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_settings_is'>
      <parameter type-id='type-id-114' name='settings'/>
      <parameter type-id='type-id-54' name='key'/>
      <parameter type-id='type-id-54' name='value'/>
      <return type-id='type-id-1'/>
    </function-decl>
    <function-decl name='bp_text_in' mangled-name='bp_text_in' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_text_in'>
      <parameter type-id='type-id-148' name='buffer'/>
      <parameter type-id='type-id-60' name='capacity'/>
      <return type-id='type-id-95'/>
    </function-decl>
    <function-decl name='bp_text_append' mangled-name='bp_text_append' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_text_append'>
      <parameter type-id='type-id-173' name='text'/>
      <parameter type-id='type-id-54' name='data'/>
      <parameter type-id='type-id-60' name='size'/>
      <return type-id='type-id-226'/>
    </function-decl>
    <function-decl name='bp_text_vadd' mangled-name='bp_text_vadd' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_text_vadd'>
      <parameter type-id='type-id-173' name='text'/>
      <parameter type-id='type-id-54' name='format'/>
      <parameter type-id='type-id-166' name='arguments'/>
      <return type-id='type-id-226'/>
    </function-decl>
    <function-decl name='bp_text_add' mangled-name='bp_text_add' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_text_add'>
      <parameter type-id='type-id-173' name='text'/>
      <parameter type-id='type-id-54' name='format'/>
      <parameter is-variadic='yes'/>
      <return type-id='type-id-226'/>
    </function-decl>
    <function-decl name='bp_text_hex' mangled-name='bp_text_hex' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_text_hex'>
      <parameter type-id='type-id-173' name='text'/>
      <parameter type-id='type-id-59' name='bytes'/>
      <parameter type-id='type-id-60' name='size'/>
      <return type-id='type-id-226'/>
    </function-decl>
    <function-decl name='bp_duration' mangled-name='bp_duration' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='bp_duration'>
      <parameter type-id='type-id-58' name='duration'/>
      <return type-id='type-id-121'/>
    </function-decl>
    <var-decl name='bp_unframed_layer' type-id='type-id-179' visibility='default'/>
    <function-type size-in-bits='64' id='type-id-167'>
      <parameter type-id='type-id-113'/>
      <parameter type-id='type-id-114'/>
      <parameter type-id='type-id-173'/>
      <return type-id='type-id-1'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-159'>
      <parameter type-id='type-id-113'/>
      <parameter type-id='type-id-54'/>
      <parameter type-id='type-id-218'/>
      <parameter type-id='type-id-60'/>
      <parameter type-id='type-id-210'/>
      <parameter type-id='type-id-173'/>
      <return type-id='type-id-1'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-168'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-173'/>
      <return type-id='type-id-1'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-169'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-58'/>
      <parameter type-id='type-id-54'/>
      <parameter type-id='type-id-173'/>
      <parameter type-id='type-id-192'/>
      <return type-id='type-id-1'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-170'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-58'/>
      <parameter type-id='type-id-59'/>
      <parameter type-id='type-id-60'/>
      <parameter type-id='type-id-192'/>
      <return type-id='type-id-1'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-211'>
      <parameter type-id='type-id-114'/>
      <return type-id='type-id-80'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-207'>
      <parameter type-id='type-id-108'/>
      <return type-id='type-id-54'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-212'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-173'/>
      <return type-id='type-id-41'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-213'>
      <parameter type-id='type-id-51'/>
      <return type-id='type-id-58'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-216'>
      <parameter type-id='type-id-198'/>
      <return type-id='type-id-61'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-214'>
      <parameter type-id='type-id-59'/>
      <parameter type-id='type-id-60'/>
      <return type-id='type-id-60'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-217'>
      <parameter type-id='type-id-59'/>
      <parameter type-id='type-id-60'/>
      <return type-id='type-id-61'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-215'>
      <parameter type-id='type-id-59'/>
      <parameter type-id='type-id-60'/>
      <parameter type-id='type-id-218'/>
      <return type-id='type-id-60'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-219'>
      <parameter type-id='type-id-218'/>
      <parameter type-id='type-id-60'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-220'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-140'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-221'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-140'/>
      <parameter type-id='type-id-172'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-222'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-140'/>
      <parameter type-id='type-id-192'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-162'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-184'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-223'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-113'/>
      <parameter type-id='type-id-114'/>
      <parameter type-id='type-id-58'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-224'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-187'/>
      <return type-id='type-id-226'/>
    </function-type>
    <function-type size-in-bits='64' id='type-id-225'>
      <parameter type-id='type-id-51'/>
      <parameter type-id='type-id-59'/>
      <parameter type-id='type-id-60'/>
      <return type-id='type-id-226'/>
    </function-type>
  </abi-instr>
</abi-corpus>
