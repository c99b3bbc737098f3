; The installer for Windows. installers.py runs this, and writes lists.nsh for it.
; It installs for one user, so it needs no administrator.

; NSIS for Windows can make only 32-bit installers, and Wine may be able to run only 64-bit ones.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor /SOLID ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh
!include "${SCRATCH}\lists.nsh"

!define CLASSES "Software\Classes"
!define APPLICATION "${CLASSES}\Applications\wdview-gui.exe"
!define CAPABILITIES "Software\wdview\Capabilities"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\wdview"
!define PROGRAM "$INSTDIR\wdview-gui.exe"

Name "wdview"
BrandingText "wdview ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\wdview"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

!define MUI_ICON "${SCRATCH}\wdview.ico"
!define MUI_UNICON "${SCRATCH}\wdview.ico"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "Your default programs for pictures stay as they are."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows refuses to open a running program's file for writing.
!macro WaitUntilClosed file
  ${DoWhile} ${FileExists} "${file}"
    ClearErrors
    FileOpen $0 "${file}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "wdview is running. Close it, and then choose Retry." /SD IDCANCEL IDRETRY`
      Abort "Nothing was changed, because wdview is running."
    ${EndIf}
  ${Loop}
!macroend

!macro DescribeType type description
  WriteRegStr HKCU "${CLASSES}\${type}" "" "${description}"
  WriteRegStr HKCU "${CLASSES}\${type}\DefaultIcon" "" "${PROGRAM},0"
  WriteRegStr HKCU "${CLASSES}\${type}\shell\open\command" "" '"${PROGRAM}" "%1"'
!macroend

; This adds wdview to "Open with", and leaves the suffix's default alone.
!macro Offer suffix type
  WriteRegStr HKCU "${CLASSES}\${suffix}\OpenWithProgids" ${type} ""
  WriteRegStr HKCU "${APPLICATION}\SupportedTypes" ${suffix} ""
  WriteRegStr HKCU "${CAPABILITIES}\FileAssociations" ${suffix} ${type}
!macroend

!macro Withdraw suffix type
  DeleteRegValue HKCU "${CLASSES}\${suffix}\OpenWithProgids" ${type}
  DeleteRegKey /ifempty HKCU "${CLASSES}\${suffix}\OpenWithProgids"
  DeleteRegKey /ifempty HKCU "${CLASSES}\${suffix}"
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section "wdview"
  SectionIn RO
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\wdview.exe"

  ; Only the earlier version's uninstaller knows which files it brought.
  ReadRegStr $1 HKCU "${LISTING}" InstallLocation
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\uninstall.exe"
    ExecWait '"$1\uninstall.exe" /S _?=$1' $0
    ${If} $0 != 0
      Abort "The earlier version could not be removed. Close it, and try again."
    ${EndIf}
    Delete "$1\uninstall.exe"
    RMDir $1
  ${EndIf}

  SetOutPath $INSTDIR
  File /r "${APP}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut /NoWorkingDir "$SMPROGRAMS\wdview.lnk" "${PROGRAM}"

  WriteRegStr HKCU "${LISTING}" DisplayName "wdview"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM},0"
  WriteRegStr HKCU "${LISTING}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1

  ; Saved comparisons are wdview's own files, so they open with it unless another program does.
  !insertmacro DescribeType wdview.comparison "wdview comparison"
  !insertmacro Offer ${COMPARISON} wdview.comparison
  ReadRegStr $0 HKCR ${COMPARISON} ""
  ${If} $0 == ""
    WriteRegStr HKCU "${CLASSES}\${COMPARISON}" "" wdview.comparison
  ${EndIf}

  WriteRegStr HKCU "${APPLICATION}" FriendlyAppName "wdview"
  WriteRegStr HKCU "${APPLICATION}\shell\open\command" "" '"${PROGRAM}" "%1"'
  WriteRegStr HKCU "${CAPABILITIES}" ApplicationName "wdview"
  WriteRegStr HKCU "${CAPABILITIES}" ApplicationDescription \
    "Enlarge an image and see what each method does to it"
  WriteRegStr HKCU "Software\RegisteredApplications" "wdview" "${CAPABILITIES}"
SectionEnd

Section 'Add wdview to "Open with" for pictures'
  !insertmacro DescribeType wdview.image "Picture"
  !insertmacro EachImageSuffix Offer
SectionEnd

Section
  !insertmacro TellExplorer
SectionEnd

; The user's preferences stay.
Section Uninstall
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\wdview.exe"

  !insertmacro RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
  Delete "$SMPROGRAMS\wdview.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\${COMPARISON}" ""
  ${If} $0 == wdview.comparison
    DeleteRegValue HKCU "${CLASSES}\${COMPARISON}" ""
  ${EndIf}
  !insertmacro Withdraw ${COMPARISON} wdview.comparison
  !insertmacro EachImageSuffix Withdraw
  DeleteRegKey HKCU "${CLASSES}\wdview.comparison"
  DeleteRegKey HKCU "${CLASSES}\wdview.image"
  DeleteRegKey HKCU "${APPLICATION}"
  DeleteRegValue HKCU "Software\RegisteredApplications" "wdview"
  DeleteRegKey HKCU "${CAPABILITIES}"
  DeleteRegKey /ifempty HKCU "Software\wdview"
  DeleteRegKey HKCU "${LISTING}"
  !insertmacro TellExplorer
SectionEnd
