<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis styleCategories="Actions" version="3.22.16-Białowieża">
 <attributeactions>
  <actionsetting shortTitle="" notificationMessage="" id="{2c48d985-170e-48ae-9cec-358c52d0e2a9}" name="Refresh the plan" isEnabledOnlyWhenEditable="0" icon="" action="import importlib&#xa;importlib.import_module('sensor_placement.processing_provider.window.refresh').refresh('[% @layer_id %]')" type="1" capture="0">
   <actionScope id="Layer"/>
   <actionScope id="Feature"/>
   <actionScope id="Canvas"/>
  </actionsetting>
 </attributeactions>
 <layerGeometryType>0</layerGeometryType>
</qgis>
